/* One task taking over from another, while a tone plays. */
#include "support/circuit.h"

enum {
    BEFORE = 30 * FRAME,
    LENGTH = 100 * FRAME,
    SETTLED = 80 * FRAME,
};

typedef struct Stage {
    DSPDevice *device;
    Stream player, tap;
    Signal played, heard;
} Stage;

static DSPTask *effect_new(const Stage *stage, const char *use, const char *values, double gpb_us)
{
    DSPTask *task = task_new(stage->device, "effect");
    DSPModule *module = module_load(task, use, OPTIONS(.parameters = values, .gpb_us = gpb_us));
    join(sound_mix(stage->device), section(module, "in"));
    ok(DSPConnectSections(section(module, "out"), sound_mix(stage->device),
                          kdspIndirectConnection));
    return task;
}

static Stage stage_open(void)
{
    Stage stage = {mono_device(), .played = signal_sine(1, LENGTH, 210, -12),
                   .heard = signal_silence(1, LENGTH)};
    stage.player = player_start(stage.device);
    stage.tap = tap_start(stage.device);
    fifo_put(stage.player.in, stage.played.samples, LENGTH);
    return stage;
}

/* It inverts the tone, and has played for a while on return. */
static DSPTask *old_start(const Stage *stage, double gpb_us)
{
    DSPTask *old = effect_new(stage, "gain", "{\"invert\": true}", gpb_us);
    ok(DSPSetTaskFaultAction(old, kdspMuteOnFault));
    task_start_at(old, kdspPostprocessPoint);
    ok(DSPDetachTask(old, 0));
    ok(DSPWatchMessages(stage->device, true));
    ok(DSPStepFrames(stage->device, BEFORE / FRAME));
    return old;
}

/* From sample `first` on, what is heard is the tone, `lag` samples late and times `gain`. */
static void stage_finish(Stage *stage, size_t first, size_t lag, float gain)
{
    /* One at a time, so that rtmd answers each event in the frame after it. */
    for (size_t i = BEFORE; i < LENGTH; i += FRAME)
        ok(DSPStepFrames(stage->device, 1));
    fifo_get(stage->tap.out, stage->heard.samples, LENGTH);
    assert_below(click_db(stage->heard), -90);
    for (size_t i = first; i < LENGTH; i++)
        assert_true(stage->heard.samples[i] == gain * stage->played.samples[i - lag]);
    signal_free(stage->played);
    signal_free(stage->heard);
}

static void assert_installed(const Stage *stage, DSPTask *task)
{
    DSPTask *found = NULL;
    ok(DSPFindTask(stage->device, "effect", &found));
    assert_ptr_equal(found, task);
    assert_true(task_info(task).active && task_info(task).detached);
}

static void the_sound_cross_fades_to_a_task_with_latency(void **state)
{
    (void)state;
    Stage stage = stage_open();
    DSPTask *old = old_start(&stage, 1000);
    DSPTask *task = effect_new(&stage, "delay", "{\"samples\": 1000, \"as_latency\": true}", 1000);
    ok(DSPSetTaskFaultAction(task, kdspMuteOnFault));
    ok(StdSndReplaceTask(task, old, kdspPostprocessPoint));
    refused(DSPSetTaskInactive(old), kdspBadHandle, "has been replaced");
    stage_finish(&stage, SETTLED, 1000, 1);
    inbox_await(stage.device, kdspTaskReplacedMessage);
    assert_installed(&stage, task);
    assert_true(device_info(stage.device).reserved_ns < 1100000);
}

static void tasks_that_do_not_fit_side_by_side_take_turns(void **state)
{
    (void)state;
    Stage stage = stage_open();
    DSPTask *old = old_start(&stage, 3000);
    DSPTask *task = effect_new(&stage, "delay", "{\"samples\": 1000, \"as_latency\": true}", 3500);
    ok(DSPSetTaskFaultAction(task, kdspMuteOnFault));
    ok(StdSndReplaceTask(task, old, kdspPostprocessPoint));
    assert_true(device_info(stage.device).reserved_ns <= device_info(stage.device).capacity_ns);
    stage_finish(&stage, SETTLED, 1000, 1);
    inbox_await(stage.device, kdspTaskReplacedMessage);
    assert_installed(&stage, task);
    assert_true(task_info(task).cost.reserved_ns >= 3500000);
}

static void a_task_that_does_not_fit_leaves_the_old_one_playing(void **state)
{
    (void)state;
    Stage stage = stage_open();
    DSPTask *old = old_start(&stage, 1000);
    DSPTask *task = effect_new(&stage, "pass", NULL, 4500);
    refused(StdSndReplaceTask(task, old, kdspPostprocessPoint), kdspNotEnoughGPB, "are free");
    ok(DSPDisposeTask(task));
    stage_finish(&stage, 0, 0, -1);
    assert_installed(&stage, old);
}

static void a_task_that_faults_leaves_the_old_one_playing(void **state)
{
    (void)state;
    Stage stage = stage_open();
    DSPTask *old = old_start(&stage, 0);
    DSPTask *task = effect_new(&stage, "fault", "{\"fault\": \"crash\", \"after\": 1}", 0);
    ok(DSPSetTaskFaultAction(task, kdspMuteOnFault));
    ok(StdSndReplaceTask(task, old, kdspPostprocessPoint));
    stage_finish(&stage, 0, 0, -1);
    assert_int_equal(inbox_await(stage.device, kdspReplacementFailedMessage)->message.reason,
                     kdspStopCrash);
    assert_installed(&stage, old);
}

static void a_task_that_faults_in_its_turn_lets_no_dry_signal_through(void **state)
{
    (void)state;
    Stage stage = stage_open();
    DSPTask *old = effect_new(&stage, "gain", "{\"db\": -40}", 3000);
    task_start_at(old, kdspPostprocessPoint);
    DSPTask *task = effect_new(&stage, "fault", "{\"fault\": \"nan\"}", 3000);
    ok(StdSndReplaceTask(task, old, kdspPostprocessPoint));
    for (size_t i = 0; i < LENGTH; i += 10 * FRAME)
        ok(DSPStepFrames(stage.device, 10));
    fifo_get(stage.tap.out, stage.heard.samples, LENGTH);
    for (size_t i = 0; i < LENGTH; i++)
        assert_true(fabsf(stage.heard.samples[i]) < 0.003F);
    assert_true(task_info(old).active && stage.heard.samples[LENGTH - 1] != 0);
    signal_free(stage.played);
    signal_free(stage.heard);
}

static void a_task_at_another_point_takes_over_too(void **state)
{
    (void)state;
    Stage stage = stage_open();
    DSPTask *old = effect_new(&stage, "gain", "{\"invert\": true}", 0);
    task_start_at(old, kdspPostprocessPoint);
    ok(DSPStepFrames(stage.device, BEFORE / FRAME));
    DSPTask *task = task_new(stage.device, "doubler");
    DSPModule *pass = module_load(task, "pass", NULL);
    join(sound_mix(stage.device), section(pass, "in"));
    join(section(pass, "out"), sound_mix(stage.device));
    ok(StdSndReplaceTask(task, old, kdspPlayPoint));
    stage_finish(&stage, SETTLED, 0, 2);
}

static void removing_the_new_task_in_mid_fade_removes_both(void **state)
{
    (void)state;
    Stage stage = stage_open();
    DSPTask *old = old_start(&stage, 1000);
    for (int i = 0; i < 3; i++) {
        DSPTask *task = effect_new(&stage, "gain", "{\"db\": -6}", 1000);
        ok(StdSndReplaceTask(task, old, kdspPostprocessPoint));
        old = task;
    }
    ok(DSPDisposeTask(old));
    refused(DSPFindTask(stage.device, "effect", &old), kdspNotFound, "no task named");
    ok(DSPStepFrames(stage.device, 1));
    fifo_get(stage.tap.out, stage.heard.samples, BEFORE);
    assert_fifo_gives(stage.tap.out, stage.played.samples + BEFORE, FRAME);
    assert_true(device_info(stage.device).reserved_ns < 100000);
    signal_free(stage.played);
    signal_free(stage.heard);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        api_test(the_sound_cross_fades_to_a_task_with_latency),
        api_test(tasks_that_do_not_fit_side_by_side_take_turns),
        api_test(a_task_that_does_not_fit_leaves_the_old_one_playing),
        api_test(a_task_that_faults_leaves_the_old_one_playing),
        api_test(a_task_that_faults_in_its_turn_lets_no_dry_signal_through),
        api_test(a_task_at_another_point_takes_over_too),
        api_test(removing_the_new_task_in_mid_fade_removes_both),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
