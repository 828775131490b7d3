/* without PARTS PROGRAM [ARGUMENT]...
 *
 * Runs a program as if the kernel lacked "landlock", "seccomp" or "landlock,seccomp". */
#include <errno.h>
#include <seccomp.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>
#include <sys/prctl.h>
#include <unistd.h>

static bool hide_landlock(scmp_filter_ctx filter)
{
    int call = seccomp_syscall_resolve_name("landlock_create_ruleset");
    return seccomp_rule_add(filter, SCMP_ACT_ERRNO(ENOSYS), call, 0) == 0;
}

static bool hide_seccomp(scmp_filter_ctx filter)
{
    return seccomp_rule_add(filter, SCMP_ACT_ERRNO(ENOSYS), SCMP_SYS(seccomp), 0) == 0 &&
           seccomp_rule_add(filter, SCMP_ACT_ERRNO(EINVAL), SCMP_SYS(prctl), 1,
                            SCMP_A0(SCMP_CMP_EQ, PR_SET_SECCOMP, 0)) == 0;
}

int main(int argc, char **argv)
{
    scmp_filter_ctx filter = seccomp_init(SCMP_ACT_ALLOW);
    if (argc > 2 && filter && (!strstr(argv[1], "landlock") || hide_landlock(filter)) &&
        (!strstr(argv[1], "seccomp") || hide_seccomp(filter)) && seccomp_load(filter) == 0)
        execv(argv[2], argv + 2);
    perror("without");
    seccomp_release(filter);
    return 1;
}
