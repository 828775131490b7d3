/* One frame clock for several DSPs: each has its own watchdog, and none holds up the rest. */
#include "support/fixture.h"

#include <sched.h>
#include <signal.h>
#include <stdio.h>

enum {
    SOUND_FRAMES = 40,
    LENGTH = SOUND_FRAMES * FRAME,
    STAGES = 4,
};

static float sound[LENGTH];

/* ---- Real time ---- */

static void open_two(DSPDevice *dsps[2])
{
    cpu_set_t cores;
    assert_int_equal(sched_getaffinity(0, sizeof cores, &cores), 0);
    if (CPU_COUNT(&cores) < 2)
        skip();
    dsps[0] = device_with(.channels = 1, .dsps = 2, .realtime = true);
    dsps[1] = device_join_dsp(1);
}

static Stream copy_start(DSPDevice *device)
{
    Stream copy = stream_new(device, "pass", NULL);
    fifo_put(copy.in, sound, LENGTH);
    ok(DSPFIFOFinish(copy.in));
    task_start_in(copy.task, kdspRealTimeList);
    return copy;
}

static void copy_check(Stream copy)
{
    assert_stopped(copy.task, kdspStopFinished);
    assert_fifo_gives(copy.out, sound, LENGTH);
    ok(DSPDisposeTask(copy.task));
}

static void either_goes_on_when_the_other_is_killed_or_stopped(void **state)
{
    (void)state;
    static const int signals[] = {SIGKILL, SIGSTOP};
    DSPDevice *dsps[2];
    open_two(dsps);
    for (size_t i = 0; i < 2 * COUNT(signals); i++) {
        DSPDevice *victim = dsps[i % 2];
        DSPDeviceInfo before = device_info(victim);
        Stream copies[] = {copy_start(dsps[0]), copy_start(dsps[1])};
        assert_int_equal(kill(before.pid, signals[i / 2]), 0);
        while (device_info(victim).resets == before.resets)
            inbox_await(victim, kdspDSPResetMessage);
        copy_check(copies[0]);
        copy_check(copies[1]);
    }
    assert_true(device_info(dsps[0]).resets == 2 && device_info(dsps[1]).resets == 2);
}

static void the_second_has_a_watchdog_of_its_own(void **state)
{
    (void)state;
    DSPDevice *dsps[2];
    open_two(dsps);
    Stream copy = copy_start(dsps[1]);
    Stream runaway = stream_new(dsps[1], "fault", OPTIONS(.parameters = "{\"fault\": \"spin\"}"));
    fifo_put(runaway.in, sound, LENGTH);
    task_start_in(runaway.task, kdspRealTimeList);
    assert_stopped(runaway.task, kdspStopOverrun);
    copy_check(copy);
    assert_int_equal(device_info(dsps[1]).resets, 0);
}

/* ---- Stepping ---- */

typedef struct Pipeline {
    DSPDevice *dsps[STAGES];
    DSPTask *task;
    Stream tap;
    size_t latency; /* frames */
} Pipeline;

/* An insert of one module on each DSP, which passes the sound unchanged. */
static Pipeline pipeline_start(const char *values)
{
    DSPDevice *device = device_with(.channels = 1, .dsps = STAGES);
    Pipeline pipeline = {{device}, task_new(device, "pipeline"), tap_start(device), 0};
    DSPSection *last = sound_mix(device);
    for (size_t i = 0; i < STAGES; i++) {
        char id[] = {(char)('a' + i), '\0'};
        DSPModule *next = module_load(pipeline.task, "fault", OPTIONS(.id = id, .gpb_us = 2500));
        join(last, section(next, "in"));
        last = section(next, "out");
        pipeline.dsps[i] = i == 0 ? device : device_join_dsp(i);
    }
    ok(DSPConnectSections(last, sound_mix(device), kdspIndirectConnection));
    ok(DSPSetTaskParameters(pipeline.task, values));
    ok(DSPSetTaskPlacement(pipeline.task, &(DSPPlacement){DSP_SIZED(DSPPlacement), true, STAGES}));
    task_start_at(pipeline.task, kdspPostprocessPoint);
    pipeline.latency = task_info(pipeline.task).split_latency / FRAME;
    fifo_put(player_start(device).in, sound, LENGTH);
    return pipeline;
}

static uint64_t count_resets(const Pipeline *pipeline)
{
    uint64_t resets = 0;
    for (size_t i = 0; i < STAGES; i++) {
        DSPDeviceInfo info = device_info(pipeline->dsps[i]);
        assert_int_equal(info.frames, SOUND_FRAMES + pipeline->latency);
        resets += info.resets;
    }
    return resets;
}

static void fail_in_mid_batch(const char *fault, DSPStopReason reason, uint64_t resets)
{
    char values[64];
    snprintf(values, sizeof values, "{\"c.fault\": \"%s\", \"c.after\": 10}", fault);
    Pipeline pipeline = pipeline_start(values);
    ok(DSPStepFrames(pipeline.dsps[0], SOUND_FRAMES + pipeline.latency));
    assert_stopped(pipeline.task, reason);
    assert_int_equal(count_resets(&pipeline), resets);
}

static void a_hang_is_not_blamed_on_those_that_wait_for_it(void **state)
{
    (void)state;
    fail_in_mid_batch("sleep", kdspStopHang, 0);
}

static void a_dsp_that_dies_in_mid_batch_holds_nobody_up(void **state)
{
    (void)state;
    fail_in_mid_batch("exit", kdspStopReset, 1);
}

static void stepping_loses_no_frame_to_a_dsp_that_is_stopped(void **state)
{
    (void)state;
    Pipeline pipeline = pipeline_start("{}");
    ok(DSPStepFrames(pipeline.dsps[0], pipeline.latency));
    ok(DSPFIFOReset(pipeline.tap.out));
    assert_int_equal(kill(device_info(pipeline.dsps[1]).pid, SIGSTOP), 0);
    ok(DSPStepFrames(pipeline.dsps[0], SOUND_FRAMES));
    assert_int_equal(count_resets(&pipeline), 1);
    assert_true(task_info(pipeline.task).active);
    assert_fifo_gives(pipeline.tap.out, sound, LENGTH);
}

int main(void)
{
    noise(sound, LENGTH, 5);
    const struct CMUnitTest tests[] = {
        api_test(either_goes_on_when_the_other_is_killed_or_stopped),
        api_test(the_second_has_a_watchdog_of_its_own),
        api_test(a_hang_is_not_blamed_on_those_that_wait_for_it),
        api_test(a_dsp_that_dies_in_mid_batch_holds_nobody_up),
        api_test(stepping_loses_no_frame_to_a_dsp_that_is_stopped),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
