/* One task taking over from another, while a tone plays. */
#include "support/circuit.h"

enum {
    BEFORE = 30 * FRAME,
    LENGTH = 100 * FRAME,
    SETTLED = 80 * FRAME,
};

typedef struct Scene {
    DSPDevice *device;
    Stream player, tap;
    Signal played, heard;
} Scene;

static DSPTask *effect_new(const Scene *scene, const char *use, const char *values, double gpb_us)
{
    DSPTask *task = task_new(scene->device, "effect");
    DSPModule *module = module_load(task, use, OPTIONS(.parameters = values, .gpb_us = gpb_us));
    join(sound_mix(scene->device), section(module, "in"));
    ok(DSPConnectSections(section(module, "out"), sound_mix(scene->device),
                          kdspIndirectConnection));
    return task;
}

static Scene scene_open(void)
{
    Scene scene = {mono_device(), .played = signal_sine(1, LENGTH, 210, -12),
                   .heard = signal_silence(1, LENGTH)};
    scene.player = player_start(scene.device);
    scene.tap = tap_start(scene.device);
    fifo_put(scene.player.in, scene.played.samples, LENGTH);
    return scene;
}

/* It inverts the tone, and has played for a while on return. */
static DSPTask *old_start(const Scene *scene, double gpb_us)
{
    DSPTask *old = effect_new(scene, "gain", "{\"invert\": true}", gpb_us);
    ok(DSPSetTaskFaultAction(old, kdspMuteOnFault));
    task_start_at(old, kdspPostprocessPoint);
    ok(DSPDetachTask(old, 0));
    ok(DSPWatchMessages(scene->device, true));
    ok(DSPStepFrames(scene->device, BEFORE / FRAME));
    return old;
}

/* From sample `first` on, what is heard is the tone, `lag` samples late and times `gain`. */
static void scene_finish(Scene *scene, size_t first, size_t lag, float gain)
{
    /* One at a time, so that rtmd answers each event in the frame after it. */
    for (size_t i = BEFORE; i < LENGTH; i += FRAME)
        ok(DSPStepFrames(scene->device, 1));
    fifo_get(scene->tap.out, scene->heard.samples, LENGTH);
    assert_below(click_db(scene->heard), -90);
    for (size_t i = first; i < LENGTH; i++)
        assert_true(scene->heard.samples[i] == gain * scene->played.samples[i - lag]);
    signal_free(scene->played);
    signal_free(scene->heard);
}

static void assert_installed(const Scene *scene, DSPTask *task)
{
    DSPTask *found = NULL;
    ok(DSPFindTask(scene->device, "effect", &found));
    assert_ptr_equal(found, task);
    assert_true(task_info(task).active && task_info(task).detached);
}

static void the_sound_cross_fades_to_a_task_with_latency(void **state)
{
    (void)state;
    Scene scene = scene_open();
    DSPTask *old = old_start(&scene, 1000);
    DSPTask *task = effect_new(&scene, "delay", "{\"samples\": 1000, \"as_latency\": true}", 1000);
    ok(DSPSetTaskFaultAction(task, kdspMuteOnFault));
    ok(StdSndReplaceTask(task, old, kdspPostprocessPoint));
    refused(DSPSetTaskInactive(old), kdspBadHandle, "has been replaced");
    scene_finish(&scene, SETTLED, 1000, 1);
    inbox_await(scene.device, kdspTaskReplacedMessage);
    assert_installed(&scene, task);
    assert_true(device_info(scene.device).reserved_ns < 1100000);
}

static void tasks_that_do_not_fit_side_by_side_take_turns(void **state)
{
    (void)state;
    Scene scene = scene_open();
    DSPTask *old = old_start(&scene, 3000);
    DSPTask *task = effect_new(&scene, "delay", "{\"samples\": 1000, \"as_latency\": true}", 3500);
    ok(DSPSetTaskFaultAction(task, kdspMuteOnFault));
    ok(StdSndReplaceTask(task, old, kdspPostprocessPoint));
    assert_true(device_info(scene.device).reserved_ns <= device_info(scene.device).capacity_ns);
    scene_finish(&scene, SETTLED, 1000, 1);
    inbox_await(scene.device, kdspTaskReplacedMessage);
    assert_installed(&scene, task);
    assert_true(task_info(task).cost.reserved_ns >= 3500000);
}

static void a_task_that_does_not_fit_leaves_the_old_one_playing(void **state)
{
    (void)state;
    Scene scene = scene_open();
    DSPTask *old = old_start(&scene, 1000);
    DSPTask *task = effect_new(&scene, "pass", NULL, 4500);
    refused(StdSndReplaceTask(task, old, kdspPostprocessPoint), kdspNotEnoughGPB, "are free");
    ok(DSPDisposeTask(task));
    scene_finish(&scene, 0, 0, -1);
    assert_installed(&scene, old);
}

static void a_refused_gear_leaves_the_cross_fade_running(void **state)
{
    (void)state;
    Scene scene = scene_open();
    DSPTask *old = old_start(&scene, 1000);
    DSPTask *task = effect_new(&scene, "pass", NULL, 1000);
    ok(StdSndReplaceTask(task, old, kdspPostprocessPoint));
    ok(DSPStepFrames(scene.device, 5));
    refused(StdSndSetSampleAndFrameRate(scene.device, 48000, 48), kdspNotEnoughGPB, "in that gear");
    scene_finish(&scene, SETTLED, 0, 1);
    assert_installed(&scene, task);
}

static void a_gear_in_mid_fade_leaves_the_new_task_alone(void **state)
{
    (void)state;
    Scene scene = scene_open();
    DSPTask *old = old_start(&scene, 1000);
    DSPTask *task = effect_new(&scene, "pass", NULL, 1000);
    ok(StdSndReplaceTask(task, old, kdspPostprocessPoint));
    ok(DSPStepFrames(scene.device, 5));
    fifo_get(scene.tap.out, scene.heard.samples, BEFORE + 5 * FRAME);
    ok(StdSndSetSampleAndFrameRate(scene.device, 48000, FRAME / 2));
    ok(DSPStepFrames(scene.device, 2));
    assert_fifo_gives(scene.tap.out, scene.played.samples + BEFORE + 5 * FRAME, FRAME);
    inbox_await(scene.device, kdspTaskReplacedMessage);
    assert_installed(&scene, task);
    signal_free(scene.played);
    signal_free(scene.heard);
}

static void a_task_that_faults_leaves_the_old_one_playing(void **state)
{
    (void)state;
    Scene scene = scene_open();
    DSPTask *old = old_start(&scene, 0);
    DSPTask *task = effect_new(&scene, "fault", "{\"fault\": \"crash\", \"after\": 1}", 0);
    ok(DSPSetTaskFaultAction(task, kdspMuteOnFault));
    ok(StdSndReplaceTask(task, old, kdspPostprocessPoint));
    scene_finish(&scene, 0, 0, -1);
    assert_int_equal(inbox_await(scene.device, kdspReplacementFailedMessage)->message.reason,
                     kdspStopCrash);
    assert_installed(&scene, old);
}

static void a_task_that_faults_in_its_turn_lets_no_dry_signal_through(void **state)
{
    (void)state;
    Scene scene = scene_open();
    DSPTask *old = effect_new(&scene, "gain", "{\"db\": -40}", 3000);
    task_start_at(old, kdspPostprocessPoint);
    DSPTask *task = effect_new(&scene, "fault", "{\"fault\": \"nan\"}", 3000);
    ok(StdSndReplaceTask(task, old, kdspPostprocessPoint));
    for (size_t i = 0; i < LENGTH; i += 10 * FRAME)
        ok(DSPStepFrames(scene.device, 10));
    fifo_get(scene.tap.out, scene.heard.samples, LENGTH);
    for (size_t i = 0; i < LENGTH; i++)
        assert_true(fabsf(scene.heard.samples[i]) < 0.003F);
    assert_true(task_info(old).active && scene.heard.samples[LENGTH - 1] != 0);
    signal_free(scene.played);
    signal_free(scene.heard);
}

static void a_task_at_another_point_takes_over_too(void **state)
{
    (void)state;
    Scene scene = scene_open();
    DSPTask *old = effect_new(&scene, "gain", "{\"invert\": true}", 0);
    task_start_at(old, kdspPostprocessPoint);
    ok(DSPStepFrames(scene.device, BEFORE / FRAME));
    DSPTask *task = task_new(scene.device, "doubler");
    DSPModule *pass = module_load(task, "pass", NULL);
    join(sound_mix(scene.device), section(pass, "in"));
    join(section(pass, "out"), sound_mix(scene.device));
    ok(StdSndReplaceTask(task, old, kdspPlayPoint));
    scene_finish(&scene, SETTLED, 0, 2);
}

static void removing_the_new_task_in_mid_fade_removes_both(void **state)
{
    (void)state;
    Scene scene = scene_open();
    DSPTask *old = old_start(&scene, 1000);
    for (int i = 0; i < 3; i++) {
        DSPTask *task = effect_new(&scene, "gain", "{\"db\": -6}", 1000);
        ok(StdSndReplaceTask(task, old, kdspPostprocessPoint));
        old = task;
    }
    ok(DSPDisposeTask(old));
    refused(DSPFindTask(scene.device, "effect", &old), kdspNotFound, "no task named");
    ok(DSPStepFrames(scene.device, 1));
    fifo_get(scene.tap.out, scene.heard.samples, BEFORE);
    assert_fifo_gives(scene.tap.out, scene.played.samples + BEFORE, FRAME);
    assert_true(device_info(scene.device).reserved_ns < 100000);
    signal_free(scene.played);
    signal_free(scene.heard);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        api_test(the_sound_cross_fades_to_a_task_with_latency),
        api_test(tasks_that_do_not_fit_side_by_side_take_turns),
        api_test(a_task_that_does_not_fit_leaves_the_old_one_playing),
        api_test(a_refused_gear_leaves_the_cross_fade_running),
        api_test(a_gear_in_mid_fade_leaves_the_new_task_alone),
        api_test(a_task_that_faults_leaves_the_old_one_playing),
        api_test(a_task_that_faults_in_its_turn_lets_no_dry_signal_through),
        api_test(a_task_at_another_point_takes_over_too),
        api_test(removing_the_new_task_in_mid_fade_removes_both),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
