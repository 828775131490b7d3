/* rtm as an ordinary user runs it. */
#include "support/host.h"

#include "support/wire.h"

#include <sched.h>
#include <stdio.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <unistd.h>

#define REFUSED "real-time priority was refused"

/* It keeps off the core of the frames, unless there is no other. */
static void assert_timeshare_yields(int dsp)
{
    cpu_set_t frames;
    cpu_set_t timeshare;
    int thread = thread_named(dsp, "rtm-timeshare");
    assert_int_equal(sched_getaffinity(thread_named(dsp, "rtm-realtime"), sizeof frames, &frames),
                     0);
    assert_int_equal(sched_getaffinity(thread, sizeof timeshare, &timeshare), 0);
    CPU_AND(&frames, &frames, &timeshare);
    assert_true(CPU_COUNT(&frames) == 0 ||
                sched_getscheduler(thread) == (SCHED_IDLE | SCHED_RESET_ON_FORK));
}

static void it_plays_at_ordinary_priority_and_says_so(void **state)
{
    (void)state;
    Host host = host_start(ARGV(USER_RTMD, HOST_OPTIONS));
    process_await(&host.process, REFUSED);
    DSPDeviceInfo info = device_info(host.device);
    assert_false(info.realtime);
    assert_contains(host_hints(&host), REFUSED);
    assert_timeshare_yields(info.pid);
    assert_plays(&host);
    host_reset_dsp(&host);
    assert_plays(&host);
    assert_int_equal(count_in(host_stop(&host), REFUSED), 1);
}

static void memory_beyond_the_locking_limit_can_still_be_had(void **state)
{
    (void)state;
    Host host = host_start(ARGV(USER_RTMD, HOST_OPTIONS));
    for (int i = 0; i < 24; i++) {
        DSPTask *task = task_new(host.device, "large");
        fifo_on(section(module_load(task, "pass", NULL), "in"));
        ok(DSPInsertTask(task, kdspRealTimeList, kdspTailInsert, NULL));
    }
    assert_plays(&host);
    DSPDeviceInfo info = device_info(host.device);
    assert_int_equal(info.resets, 0);
    assert_true(status_number(info.pid, "VmRSS:") > 24 << 10);
    host_stop(&host);
}

static void assert_small_and_locked(void)
{
    struct rlimit limit;
    assert_int_equal(getrlimit(RLIMIT_MEMLOCK, &limit), 0);
    /* meson sets this, and glibc then fills memory that would never have been touched. */
    unsetenv("MALLOC_PERTURB_");
    Host host = host_start(ARGV(USER_RTMD, HOST_OPTIONS));
    player_start(host.device);
    DSPDeviceInfo info = device_info(host.device);
    long kilobytes = status_number(info.daemon_pid, "VmRSS:") + status_number(info.pid, "VmRSS:");
    assert_in_range(kilobytes, 1, 16000000 / 1024);
    if (limit.rlim_cur >= 8 << 20) {
        assert_true(status_number(info.daemon_pid, "VmLck:") > 1024);
        assert_true(status_number(info.pid, "VmLck:") > 1024);
    }
    host_stop(&host);
}

static void one_task_takes_under_16_megabytes_with_memory_locked(void **state)
{
    (void)state;
#ifdef RTM_SANITIZED
    skip();
#endif
    assert_small_and_locked();
    /* Root locks everything, and has no use for a folder of the other user's. */
    if (user_become_root() && chown(".", 0, 0) == 0)
        assert_small_and_locked();
}

/* Root is the stranger, since the socket's permissions do not stop it. */
static void another_user_is_turned_away(void **state)
{
    (void)state;
    if (!user_become_ordinary())
        skip();
    Host host = host_start(ARGV(USER_RTMD, HOST_OPTIONS));
    struct stat status;
    assert_int_equal(stat("socket", &status), 0);
    assert_int_equal(status.st_mode & 077, 0);

    user_become_root();
    struct sockaddr_un address = {AF_UNIX, "socket"};
    int stranger = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0);
    assert_int_equal(connect(stranger, (const struct sockaddr *)&address, sizeof address), 0);
    assert_contains(wire_line(stranger), "serves user 65534 only");
    assert_string_equal(wire_line(stranger), "");
    close(stranger);
    assert_plays(&host);
    host_stop(&host);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        user_test(it_plays_at_ordinary_priority_and_says_so),
        user_test(memory_beyond_the_locking_limit_can_still_be_had),
        user_test(one_task_takes_under_16_megabytes_with_memory_locked),
        user_test(another_user_is_turned_away),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
