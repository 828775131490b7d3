#include "host.h"

#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
    NOBODY = 65534,
    LOCKED_BYTES = 8 << 20
};

static bool started_as_root(void)
{
    uid_t real = 0;
    uid_t effective = 0;
    uid_t saved = 0;
    return getresuid(&real, &effective, &saved) == 0 && saved == 0;
}

/* Root stays as the saved id, which the programs that a test starts do not inherit. */
static bool become(uid_t user)
{
    if (!started_as_root())
        return false;
    assert_int_equal(setresuid((uid_t)-1, 0, 0), 0);
    assert_int_equal(setresgid(user, user, 0), 0);
    assert_int_equal(setresuid(user, user, 0), 0);
    return true;
}

bool user_become_root(void)
{
    return become(0);
}

bool user_become_ordinary(void)
{
    return become(NOBODY);
}

static void copy_program(const char *from, const char *to)
{
    size_t bytes = 0;
    char *code = scratch_read(from, &bytes);
    scratch_write_bytes(to, code, bytes);
    free(code);
    assert_int_equal(chmod(to, 0755), 0);
}

/* In the layout of a build, so that they find each other. */
static void copy_programs(void)
{
    umask(022);
    assert_int_equal(mkdir("daemon", 0755) | mkdir("dspos", 0755) | mkdir("modules", 0755), 0);
    copy_program(RTMD_PROGRAM, USER_RTMD);
    copy_program(BUILD_DIR "/dspos/rtm-dsp", "dspos/rtm-dsp");
    copy_program(BUILD_DIR "/modules/pass.so", "modules/pass.so");
#ifdef MOCK_RTKIT
    copy_program(MOCK_RTKIT, USER_MOCK_RTKIT);
#endif
}

static void lower_limit(unsigned resource, rlim_t most)
{
    struct rlimit limit;
    assert_int_equal(getrlimit(resource, &limit), 0);
    limit.rlim_cur = limit.rlim_max = limit.rlim_max < most ? limit.rlim_max : most;
    assert_int_equal(setrlimit(resource, &limit), 0);
}

int user_setup(void **state)
{
    if (fixture_setup(state) != 0)
        return -1;
    copy_programs();
    lower_limit(RLIMIT_RTPRIO, 0);
    lower_limit(RLIMIT_MEMLOCK, LOCKED_BYTES);
    if (started_as_root() && chown(".", NOBODY, NOBODY) != 0)
        return -1;
    user_become_ordinary();
    return 0;
}

int user_teardown(void **state)
{
    user_become_root();
    return fixture_teardown(state);
}
