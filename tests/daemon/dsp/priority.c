/* Priority and memory, with whatever rights the tests were started with. */
#include "support/host.h"

#include "dsp/priority.h"

#include <sched.h>
#include <unistd.h>

static bool may_use_realtime(void)
{
    return sched_setscheduler(0, SCHED_FIFO, &(struct sched_param){PRIORITY_OF_CLOCK}) == 0 &&
           sched_setscheduler(0, SCHED_OTHER, &(struct sched_param){0}) == 0;
}

static cpu_set_t cores_of(int thread)
{
    cpu_set_t cores;
    assert_int_equal(sched_getaffinity(thread, sizeof cores, &cores), 0);
    return cores;
}

static void assert_realtime(int thread, int priority)
{
    struct sched_param param;
    cpu_set_t cores = cores_of(thread);
    assert_int_equal(sched_getscheduler(thread), SCHED_FIFO | SCHED_RESET_ON_FORK);
    assert_int_equal(sched_getparam(thread, &param), 0);
    assert_int_equal(param.sched_priority, priority);
    assert_int_equal(CPU_COUNT(&cores), 1);
}

static void every_dsp_runs_just_below_the_clock(void **state)
{
    (void)state;
    if (!may_use_realtime())
        skip();
    Host host = host_start(ARGV(RTMD_PROGRAM, HOST_OPTIONS));
    for (int i = 0; i < 2; i++) {
        DSPDeviceInfo info = device_info(host.device);
        assert_true(info.realtime);
        assert_realtime(thread_named(info.daemon_pid, "rtm-clock"), PRIORITY_OF_CLOCK);
        assert_realtime(thread_named(info.pid, "rtm-realtime"), PRIORITY_OF_CLOCK - 1);
        host_reset_dsp(&host);
    }
    host_stop(&host);
}

static void the_second_dsp_and_its_watchdog_share_another_core(void **state)
{
    (void)state;
    if (!may_use_realtime() || priority_count_cores() < 2)
        skip();
    Host host = host_start(ARGV(RTMD_PROGRAM, "--dsps", "2", HOST_OPTIONS));
    DSPDeviceInfo info = device_info(device_join_dsp(1));
    int watchdog = thread_named(info.daemon_pid, "rtm-lane");
    int frames = thread_named(info.pid, "rtm-realtime");
    assert_realtime(watchdog, PRIORITY_OF_CLOCK);
    assert_realtime(frames, PRIORITY_OF_CLOCK - 1);
    cpu_set_t cores[] = {cores_of(watchdog), cores_of(frames),
                         cores_of(thread_named(info.daemon_pid, "rtm-clock"))};
    assert_true(CPU_EQUAL(&cores[0], &cores[1]) && !CPU_EQUAL(&cores[0], &cores[2]));
    host_stop(&host);
}

static void threads_of_another_process_are_left_alone(void **state)
{
    (void)state;
    static Priority priority;
    Process dsp;
    Process bystander;
    process_start(&dsp, ARGV("cat"));
    process_start(&bystander, ARGV("cat"));
    /* To the kernel, 0 means the caller. */
    const int claims[][2] = {{bystander.pid, dsp.pid}, {dsp.pid, bystander.pid}, {0, 0}, {-1, -1}};
    cpu_set_t before = cores_of(0);
    int policy = sched_getscheduler(0);
    for (size_t i = 0; i < COUNT(claims); i++) {
        priority_arrange(&priority,
                         &(Threads){dsp.pid, dsp.pid, claims[i][0], claims[i][1], 5000, 0, 1});
        PriorityStatus status = priority_status(&priority);
        cpu_set_t after = cores_of(bystander.pid);
        assert_false(status.granted);
        assert_contains(status.hint, "not found");
        assert_true(CPU_EQUAL(&before, &after));
        assert_int_equal(sched_getscheduler(bystander.pid), policy);
        assert_int_equal(sched_getscheduler(0), policy);
    }
    process_free(&dsp);
    process_free(&bystander);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        api_test(every_dsp_runs_just_below_the_clock),
        api_test(the_second_dsp_and_its_watchdog_share_another_core),
        api_test(threads_of_another_process_are_left_alone),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
