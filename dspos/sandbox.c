#include "sandbox.h"

#include <errno.h>
#include <fcntl.h>
#include <linux/landlock.h>
#include <sched.h>
#include <seccomp.h>
#include <stdbool.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <unistd.h>

#define COUNT(ARRAY) (sizeof(ARRAY) / sizeof *(ARRAY))

/* ---- Landlock ---- */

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
    for (size_t i = 1; i <= (size_t)version && i < COUNT(added_in); i++) {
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

/* ---- The system calls that the DSP and its modules may make. All others fail with EPERM. ---- */

/* libseccomp passes over the calls that an architecture does not have. */
/* clang-format off */
static const int harmless[] = {
    /* Descriptors that are open already */
    SCMP_SYS(read), SCMP_SYS(readv), SCMP_SYS(pread64), SCMP_SYS(preadv), SCMP_SYS(write),
    SCMP_SYS(writev), SCMP_SYS(lseek), SCMP_SYS(fadvise64), SCMP_SYS(close), SCMP_SYS(dup),
    /* Looking at files */
    SCMP_SYS(stat), SCMP_SYS(lstat), SCMP_SYS(fstat), SCMP_SYS(newfstatat), SCMP_SYS(statx),
    SCMP_SYS(statfs), SCMP_SYS(fstatfs), SCMP_SYS(access), SCMP_SYS(faccessat),
    SCMP_SYS(faccessat2), SCMP_SYS(readlink), SCMP_SYS(readlinkat), SCMP_SYS(getdents64),
    SCMP_SYS(getcwd),
    /* Memory */
    SCMP_SYS(brk), SCMP_SYS(mmap), SCMP_SYS(mremap), SCMP_SYS(munmap), SCMP_SYS(mprotect),
    SCMP_SYS(madvise), SCMP_SYS(mincore), SCMP_SYS(mlock), SCMP_SYS(mlock2), SCMP_SYS(munlock),
    SCMP_SYS(membarrier),
    /* Threads, and their ways of waiting for each other */
    SCMP_SYS(futex), SCMP_SYS(set_robust_list), SCMP_SYS(set_tid_address), SCMP_SYS(rseq),
    SCMP_SYS(sched_yield), SCMP_SYS(exit), SCMP_SYS(exit_group), SCMP_SYS(pipe), SCMP_SYS(pipe2),
    SCMP_SYS(eventfd2), SCMP_SYS(poll), SCMP_SYS(ppoll), SCMP_SYS(select), SCMP_SYS(pselect6),
    /* Taking signals */
    SCMP_SYS(rt_sigaction), SCMP_SYS(rt_sigprocmask), SCMP_SYS(rt_sigreturn),
    SCMP_SYS(rt_sigpending), SCMP_SYS(rt_sigsuspend), SCMP_SYS(rt_sigtimedwait),
    SCMP_SYS(sigaltstack), SCMP_SYS(pause), SCMP_SYS(restart_syscall),
    /* Time */
    SCMP_SYS(clock_gettime), SCMP_SYS(clock_getres), SCMP_SYS(gettimeofday), SCMP_SYS(time),
    SCMP_SYS(times), SCMP_SYS(nanosleep), SCMP_SYS(clock_nanosleep), SCMP_SYS(timer_create),
    SCMP_SYS(timer_settime), SCMP_SYS(timer_gettime), SCMP_SYS(timer_delete),
    /* Questions */
    SCMP_SYS(getpid), SCMP_SYS(getppid), SCMP_SYS(gettid), SCMP_SYS(getuid), SCMP_SYS(geteuid),
    SCMP_SYS(getgid), SCMP_SYS(getegid), SCMP_SYS(getcpu), SCMP_SYS(getrandom),
    SCMP_SYS(getrlimit), SCMP_SYS(getrusage), SCMP_SYS(getpriority), SCMP_SYS(uname),
    SCMP_SYS(sysinfo), SCMP_SYS(sched_getaffinity), SCMP_SYS(sched_getparam),
    SCMP_SYS(sched_getscheduler), SCMP_SYS(sched_get_priority_min),
    SCMP_SYS(sched_get_priority_max),
};
/* clang-format on */

/* A call that is allowed if these bits of one argument have this value. */
typedef struct Condition {
    int call;
    unsigned argument;
    uint64_t bits, value;
} Condition;

/* The kernel ignores the upper half of an int. */
#define INT_BITS UINT32_MAX
#define WRITING_FLAGS (O_ACCMODE | O_CREAT | O_TRUNC)

static bool allow_conditionally(scmp_filter_ctx filter)
{
    const uint64_t self = (uint64_t)getpid();
    const Condition conditions[] = {
        {SCMP_SYS(open), 1, WRITING_FLAGS, O_RDONLY},
        {SCMP_SYS(openat), 2, WRITING_FLAGS, O_RDONLY},
        {SCMP_SYS(clone), 0, CLONE_THREAD, CLONE_THREAD},
        {SCMP_SYS(recvmsg), 0, INT_BITS, INHERITED_SOCKET_FD},
        {SCMP_SYS(kill), 0, INT_BITS, self},
        {SCMP_SYS(tgkill), 0, INT_BITS, self},
        {SCMP_SYS(rt_sigqueueinfo), 0, INT_BITS, self},
        {SCMP_SYS(rt_tgsigqueueinfo), 0, INT_BITS, self},
        /* Not F_SETOWN or F_SETFL, with which a descriptor can be made to signal others. */
        {SCMP_SYS(fcntl), 1, INT_BITS, F_DUPFD},
        {SCMP_SYS(fcntl), 1, INT_BITS, F_DUPFD_CLOEXEC},
        {SCMP_SYS(fcntl), 1, INT_BITS, F_GETFD},
        {SCMP_SYS(fcntl), 1, INT_BITS, F_SETFD},
        {SCMP_SYS(fcntl), 1, INT_BITS, F_GETFL},
        {SCMP_SYS(prctl), 0, INT_BITS, PR_SET_NAME},
        {SCMP_SYS(prctl), 0, INT_BITS, PR_GET_NAME},
        /* With no new limit, it only asks. */
        {SCMP_SYS(prlimit64), 2, UINT64_MAX, 0},
    };
    for (const Condition *rule = conditions; rule < conditions + COUNT(conditions); rule++) {
        struct scmp_arg_cmp test = {rule->argument, SCMP_CMP_MASKED_EQ, rule->bits, rule->value};
        if (seccomp_rule_add_array(filter, SCMP_ACT_ALLOW, rule->call, 1, &test) != 0)
            return false;
    }
    return true;
}

static bool add_rules(scmp_filter_ctx filter)
{
    for (size_t i = 0; i < COUNT(harmless); i++)
        if (seccomp_rule_add(filter, SCMP_ACT_ALLOW, harmless[i], 0) != 0)
            return false;
    /* A filter cannot see the flags of these. ENOSYS makes callers use the older forms. */
    return seccomp_rule_add(filter, SCMP_ACT_ERRNO(ENOSYS), SCMP_SYS(clone3), 0) == 0 &&
           seccomp_rule_add(filter, SCMP_ACT_ERRNO(ENOSYS), SCMP_SYS(openat2), 0) == 0 &&
           allow_conditionally(filter);
}

/* False if the kernel has no seccomp filters. */
static bool enter_seccomp(void)
{
    scmp_filter_ctx filter = seccomp_init(SCMP_ACT_ERRNO(EPERM));
    if (!filter)
        return false;
    seccomp_attr_set(filter, SCMP_FLTATR_ACT_BADARCH, SCMP_ACT_ERRNO(EPERM));
    /* Some kernels otherwise turn off speculative stores under a filter, which slows all code. */
    seccomp_attr_set(filter, SCMP_FLTATR_CTL_SSB, 1);
    bool loaded = add_rules(filter) && seccomp_load(filter) == 0;
    seccomp_release(filter);
    return loaded;
}

/* ---- Entering ---- */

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
    in_force.seccomp = enter_seccomp();
    return in_force;
}
