/* The frame clock and both engines allocate nothing, whatever is asked of them. */
#include "support/fixture.h"

#include "fixtures/puppet.h"
#include "support/daemon.h"

#include <signal.h>

#define ALARM "ALLOCATION ON A REAL-TIME THREAD"

static void do_everything(DSPDevice *device, DSPModule *puppet)
{
    static float samples[20 * FRAME];
    noise(samples, COUNT(samples), 1);
    Stream job = stream_new(device, "stream", OPTIONS(.scale = 100, .rate = 8000));
    task_start_in(job.task, kdspTimeshareList);
    fifo_put(job.in, samples, COUNT(samples));
    ok(DSPFIFOFinish(job.in));

    Stream eq = stream_new(device, "eq", NULL);
    task_start_in(eq.task, kdspRealTimeList);
    Stream player = player_start(device);
    ok(DSPFIFOSetMessageMode(player.in, kdspFIFOLow | kdspFIFOEmpty));
    ok(DSPSetParameters(eq.module, "{\"bands\": [{\"db\": 3}]}"));
    ok(StdSndSetOutputAttenuation(device, 3));
    ok(StdSndSetSampleAndFrameRate(device, 48000, 256));
    Order orders[] = {{PUPPET_PUSH, PUPPET_A1}, {PUPPET_POP, PUPPET_A1}, {PUPPET_FLOOD, 20}};
    ok(DSPSendModuleMessage(puppet, orders, sizeof orders));
    fifo_put(player.in, samples, COUNT(samples));
    ok(DSPFIFOFinish(player.in));
    assert_stopped(player.task, kdspStopFinished);
    assert_stopped(job.task, kdspStopFinished);
    ok(DSPDisposeTask(eq.task));
}

static void check(bool allocate)
{
#ifdef RTM_SANITIZED
    print_message("a sanitizer's allocator cannot be watched\n");
    skip();
#endif
    Process daemon;
    setenv("LD_PRELOAD", BUILD_DIR "/tests/fixtures/liballocation_alarm.so", 1);
    daemon_start(&daemon, ARGV("--output", "file:out.wav"));
    unsetenv("LD_PRELOAD");
    DSPDevice *device = device_join();
    DSPTask *task = task_new(device, "puppet");
    DSPModule *puppet = module_load(task, "puppet", NULL);
    task_start_in(task, kdspRealTimeList);
    do_everything(device, puppet);
    Order last[] = {{allocate ? PUPPET_ALLOCATE : PUPPET_ECHO, 0}, {PUPPET_POP, PUPPET_B}};
    ok(DSPSendModuleMessage(puppet, last, sizeof last));
    assert_stopped(task, kdspStopBadPop);

    /* Threads may free what they like as they end, so this one is not given the chance. */
    process_stop(&daemon, SIGKILL);
    assert_int_equal(strstr(daemon.err.text, ALARM) != NULL, allocate);
    process_free(&daemon);
}

static void the_real_time_threads_allocate_nothing(void **state)
{
    (void)state;
    check(false);
}

static void a_module_that_allocates_sets_the_alarm_off(void **state)
{
    (void)state;
    check(true);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        api_test(the_real_time_threads_allocate_nothing),
        api_test(a_module_that_allocates_sets_the_alarm_off),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
