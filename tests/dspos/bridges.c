/* What crosses between DSPs: frames that wait for each other, and changes that wait for a cue. */
#include "support/fixture.h"

#include <stdio.h>

enum {
    PARTS = 4,
    SOUND_FRAMES = 60,
    LENGTH = SOUND_FRAMES * FRAME,
};

static float sound[LENGTH];

/* A player, an insert with a module on each of four DSPs, and a tap. */
typedef struct Rig {
    DSPDevice *device;
    Stream player, tap;
    DSPTask *insert;
    size_t latency; /* frames */
} Rig;

static DSPTask *pipeline_new(DSPDevice *device)
{
    DSPTask *task = task_new(device, "pipeline");
    DSPSection *last = sound_mix(device);
    for (char id[] = "a"; *id < 'a' + PARTS; ++*id) {
        DSPModule *next = module_load(task, "fault", OPTIONS(.id = id, .gpb_us = 1000));
        join(last, section(next, "in"));
        last = section(next, "out");
    }
    ok(DSPConnectSections(last, sound_mix(device), kdspIndirectConnection));
    ok(DSPSetTaskPlacement(
        task, &(DSPPlacement){DSP_SIZED(DSPPlacement), .anywhere = true, .split = PARTS}));
    return task;
}

static void rig_start_insert(Rig *rig)
{
    rig->insert = pipeline_new(rig->device);
    task_start_at(rig->insert, kdspPostprocessPoint);
    assert_int_equal(__builtin_popcountll(task_info(rig->insert).dsps), PARTS);
    rig->latency = task_info(rig->insert).split_latency / FRAME;
}

static Rig rig_open(void)
{
    Rig rig = {.device = device_with(.channels = 1, .dsps = PARTS)};
    rig.tap = tap_start(rig.device);
    rig.player = player_start(rig.device);
    rig_start_insert(&rig);
    fifo_put(rig.player.in, sound, LENGTH);
    return rig;
}

static void set_number(const Rig *rig, int part, const char *parameter, double value)
{
    char values[64];
    snprintf(values, sizeof values, "{\"%c.%s\": %.17g}", 'a' + part, parameter, value);
    ok(DSPSetTaskParameters(rig->insert, values));
}

static void skip_frames(const Rig *rig, size_t frames)
{
    for (float frame[FRAME]; frames-- > 0;)
        fifo_get(rig->tap.out, frame, FRAME);
}

/* The tap's next frame is that frame of the sound, with `level` added. */
static void assert_frame(const Rig *rig, size_t frame, float level)
{
    for (size_t i = 0; i < FRAME; i++)
        assert_fifo_gives(rig->tap.out, &(float){sound[frame * FRAME + i] + level}, 1);
}

/* ---- Frames ---- */

static void no_frame_is_lost_whichever_part_is_slow(void **state)
{
    (void)state;
    const size_t share = SOUND_FRAMES / PARTS;
    Rig rig = rig_open();
    for (int part = 0; part < PARTS; part++) {
        set_number(&rig, part, "burn_us", 1000);
        ok(DSPStepFrames(rig.device, share));
        set_number(&rig, part, "burn_us", 0);
    }
    ok(DSPStepFrames(rig.device, rig.latency));
    skip_frames(&rig, rig.latency);
    assert_fifo_gives(rig.tap.out, sound, LENGTH);
}

/* The player's DSP is through with the step while the first has frames to go. */
static void a_slow_tail_plays_the_last_sound(void **state)
{
    (void)state;
    const size_t frames = 5;
    DSPDevice *device = device_with(.channels = 1, .dsps = 2);
    Stream tap = tap_start(device);
    Stream burden = stream_new(device, "fault", NULL);
    ok(DSPSetParameters(burden.module, "{\"burn_us\": 20000}"));
    task_start_in(burden.task, kdspRealTimeList);
    Stream player = player_start(device_join_dsp(1));
    fifo_put(player.in, sound, frames * FRAME);
    ok(DSPFIFOFinish(player.in));
    ok(DSPStepFrames(device, frames + 1));
    assert_false(task_info(player.task).active);
    assert_fifo_gives(tap.out, NULL, FRAME);
    assert_fifo_gives(tap.out, sound, frames * FRAME);
}

static void a_part_that_is_starved_only_mutes(void **state)
{
    (void)state;
    const size_t good = 3;
    Rig rig = rig_open();
    ok(DSPSetTaskFaultAction(rig.insert, kdspMuteOnFault));
    set_number(&rig, 1, "after", (double)good);
    ok(DSPSetTaskParameters(rig.insert, "{\"b.fault\": \"crash\"}"));
    ok(DSPStepFrames(rig.device, rig.latency + SOUND_FRAMES));
    assert_stopped(rig.insert, kdspStopCrash);
    skip_frames(&rig, rig.latency + good);
    assert_fifo_gives(rig.tap.out, NULL, (SOUND_FRAMES - good) * FRAME);
    DSPModule *next = NULL;
    ok(DSPFindModule(rig.insert, "c", &next));
    assert_in_range(module_info(next).runs, 0, good);
}

/* ---- Cues ---- */

static void a_set_in_every_frame_meets_its_own_samples(void **state)
{
    (void)state;
    Rig rig = rig_open();
    for (size_t frame = 0; frame < SOUND_FRAMES; frame++) {
        set_number(&rig, PARTS - 1, "level", (double)frame / 64);
        ok(DSPStepFrames(rig.device, 1));
    }
    ok(DSPStepFrames(rig.device, rig.latency));
    skip_frames(&rig, rig.latency);
    for (size_t frame = 0; frame < SOUND_FRAMES; frame++)
        assert_frame(&rig, frame, (float)frame / 64);
}

static void of_many_sets_between_two_frames_the_last_counts(void **state)
{
    (void)state;
    Rig rig = rig_open();
    set_number(&rig, PARTS - 1, "level", -0.5);
    ok(DSPStepFrames(rig.device, 1));
    for (int i = 1; i <= 32; i++)
        set_number(&rig, PARTS - 1, "level", i / 64.0);
    ok(DSPStepFrames(rig.device, rig.latency + 1));
    skip_frames(&rig, rig.latency);
    assert_frame(&rig, 0, -0.5F);
    assert_frame(&rig, 1, 0.5F);
}

static void changes_that_wait_go_with_their_task(void **state)
{
    (void)state;
    Rig rig = rig_open();
    for (int part = 0; part < PARTS; part++)
        set_number(&rig, part, "level", 0.25);
    ok(DSPSetTaskParameters(rig.insert, "{\"d.mute\": true}"));
    ok(DSPSetTaskInactive(rig.insert));
    ok(DSPDisposeTask(rig.insert));

    rig_start_insert(&rig);
    ok(DSPStepFrames(rig.device, rig.latency + SOUND_FRAMES));
    skip_frames(&rig, rig.latency);
    assert_fifo_gives(rig.tap.out, sound, LENGTH);
}

/* Each new one gets slots in which an old one was fading out. */
static void a_split_task_can_be_replaced_again_and_again(void **state)
{
    (void)state;
    Rig rig = rig_open();
    for (int i = 0; i < 4; i++) {
        DSPTask *next = pipeline_new(rig.device);
        ok(StdSndReplaceTask(next, rig.insert, kdspPostprocessPoint));
        rig.insert = next;
        ok(DSPStepFrames(rig.device, SOUND_FRAMES));
        inbox_await(rig.device, kdspTaskReplacedMessage);
        skip_frames(&rig, SOUND_FRAMES);
    }
    fifo_put(rig.player.in, sound, LENGTH);
    ok(DSPStepFrames(rig.device, rig.latency + SOUND_FRAMES));
    skip_frames(&rig, rig.latency);
    assert_fifo_gives(rig.tap.out, sound, LENGTH);
    for (size_t dsp = 0; dsp < PARTS; dsp++)
        assert_int_equal(device_info(device_join_dsp(dsp)).resets, 0);
}

int main(void)
{
    noise(sound, LENGTH, 3);
    const struct CMUnitTest tests[] = {
        api_test(no_frame_is_lost_whichever_part_is_slow),
        api_test(a_slow_tail_plays_the_last_sound),
        api_test(a_part_that_is_starved_only_mutes),
        api_test(a_set_in_every_frame_meets_its_own_samples),
        api_test(of_many_sets_between_two_frames_the_last_counts),
        api_test(changes_that_wait_go_with_their_task),
        api_test(a_split_task_can_be_replaced_again_and_again),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
