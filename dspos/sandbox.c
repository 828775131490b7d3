#include "sandbox.h"

#include "sandbox_filter.h"

#include <linux/landlock.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <unistd.h>

/* The kernel's landlock_ruleset_attr, which older headers have only the start of. */
typedef struct Rights {
    uint64_t files, network, scopes;
} Rights;

/* The rights that each version of Landlock added. Those that a ruleset names and no rule grants
 * are denied, and reading is not named. */
static const Rights added_in[] = {
    [1] = {.files = LANDLOCK_ACCESS_FS_EXECUTE | LANDLOCK_ACCESS_FS_WRITE_FILE |
                    LANDLOCK_ACCESS_FS_REMOVE_DIR | LANDLOCK_ACCESS_FS_REMOVE_FILE |
                    LANDLOCK_ACCESS_FS_MAKE_CHAR | LANDLOCK_ACCESS_FS_MAKE_DIR |
                    LANDLOCK_ACCESS_FS_MAKE_REG | LANDLOCK_ACCESS_FS_MAKE_SOCK |
                    LANDLOCK_ACCESS_FS_MAKE_FIFO | LANDLOCK_ACCESS_FS_MAKE_BLOCK |
                    LANDLOCK_ACCESS_FS_MAKE_SYM},
    [2] = {.files = 1 << 13},           /* linking and renaming across folders */
    [3] = {.files = 1 << 14},           /* truncating */
    [4] = {.network = 1 << 0 | 1 << 1}, /* binding and connecting TCP sockets */
    [5] = {.files = 1 << 15},           /* ioctl on devices */
    [6] = {.scopes = 1 << 0 | 1 << 1},  /* abstract sockets and signals that lead outside */
};

static bool enter_landlock(void)
{
    long version = syscall(SYS_landlock_create_ruleset, NULL, 0, LANDLOCK_CREATE_RULESET_VERSION);
    if (version < 1)
        return false;
    Rights denied = {0};
    for (size_t i = 1; i <= (size_t)version && i < sizeof added_in / sizeof *added_in; i++) {
        denied.files |= added_in[i].files;
        denied.network |= added_in[i].network;
        denied.scopes |= added_in[i].scopes;
    }
    int ruleset = (int)syscall(SYS_landlock_create_ruleset, &denied, sizeof denied, 0);
    if (ruleset < 0)
        return false;
    bool entered = syscall(SYS_landlock_restrict_self, ruleset, 0) == 0;
    close(ruleset);
    return entered;
}

#ifdef RTM_SANITIZED
#include <sanitizer/common_interface_defs.h>
#include <sanitizer/lsan_interface.h>

/* A leak check starts a process, and would report the refusal when a module calls exit. */
__attribute__((visibility("default"))) int __lsan_is_turned_off(void)
{
    return 1;
}
#endif

HelloReply sandbox_enter(int last_kept)
{
    /* Neither part takes anything away from a descriptor that is open already. */
    closefrom(last_kept + 1);
#ifdef RTM_SANITIZED
    /* Asking for its name opens the report file, while that is still possible. */
    __sanitizer_get_report_path();
#endif
    prctl(PR_SET_NO_NEW_PRIVS, 1UL, 0UL, 0UL, 0UL);
    HelloReply in_force = {.landlock = enter_landlock()};
    in_force.seccomp = sandbox_filter_load();
    return in_force;
}
