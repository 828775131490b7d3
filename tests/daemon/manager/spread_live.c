/* A task that is split over two DSPs is kept, replaced and re-geared as one. */
#include "support/clip.h"
#include "support/harness.h"
#include "support/quotes.h"

#include <math.h>

enum {
    FRAME = 240,
};

#define FLAGS "--clock", "stepped", "--dsps", "2", "--state-dir", "state"

/* Each claims a share of a DSP: most 60%, wide 130% by channels, long 130% as a pipeline. */
static int spread_setup(void **state)
{
    if (harness_setup(state) != 0)
        return -1;
    quotes_write("most.json", "{'modules': [{'use': 'gain', 'gpb_us': 2400}]}");
    quotes_write("wide.json", "{'modules': [{'use': 'gain', 'gpb_us': 5200, 'set': {'db': -6}}]}");
    quotes_write("long.json", "{'modules': [{'use': 'mixer', 'gpb_us': 2600},"
                              "{'use': 'mixer', 'gpb_us': 2600}]}");
    quotes_write("halves.json", "{'split': 2, 'modules': [{'use': 'gain', 'set': {'db': -6}}]}");
    quotes_write("tone.json", "{'at': 'play', 'modules': [{'use': 'tone',"
                              "'set': {'db': 0, 'freq': 997}}]}");
    return 0;
}

#define spread_test(TEST) cmocka_unit_test_setup_teardown(TEST, spread_setup, harness_teardown)

static void assert_runs_on(DSPDevice *device, const char *name, uint64_t dsps, uint32_t latency)
{
    DSPTaskInfo info = {DSP_SIZED(DSPTaskInfo)};
    DSPTask *task = NULL;
    assert_call(DSPFindTask(device, name, &task));
    assert_call(DSPGetTaskInfo(task, &info));
    assert_true(info.active);
    assert_int_equal(info.dsps, dsps);
    assert_int_equal(info.split_latency, latency);
}

/* Starts rtmd with a full-scale tone in the mix. */
static DSPDevice *tone_start(void)
{
    DSPDevice *device = live_start(ARGV(FLAGS, "--output", "file:live.wav"));
    rtm_ok("install", "tone.json", "--keep");
    return device;
}

static Clip live_finish(DSPDevice *device, uint32_t frames)
{
    assert_call(DSPStepFrames(device, frames));
    live_stop();
    return clip_read("live.wav");
}

/* Of each channel, over the last frame. */
static void assert_ends_at(const Clip *heard, double wanted_db)
{
    for (size_t channel = 0; channel < heard->channels; channel++) {
        double peak = 0;
        for (size_t i = heard->length - FRAME; i < heard->length; i++)
            peak = fmax(peak, fabs(heard->samples[i * heard->channels + channel]));
        if (!(fabs(20 * log10(peak) - wanted_db) < 0.02))
            fail_test("channel %zu peaks at %g dB, not %g", channel, 20 * log10(peak), wanted_db);
    }
}

/* No step between samples is much steeper than the tone's own. */
static void assert_smooth_from(const Clip *heard, size_t first)
{
    double steepest = 2 * M_PI * 997 / 48000;
    for (size_t i = first * heard->channels; i < heard->length * heard->channels; i++)
        if (fabs(heard->samples[i] - heard->samples[i - heard->channels]) > 1.05 * steepest)
            fail_test("there is a click at sample %zu", i / heard->channels);
}

static void a_kept_task_is_split_again(void **state)
{
    (void)state;
    tone_start();
    rtm_ok("install", "wide.json", "--keep");
    rtm_ok("set", "wide", "gain.db=-12");
    live_stop();

    DSPDevice *device = live_start(ARGV(FLAGS, "--output", "file:live.wav"));
    assert_runs_on(device, "wide", 3, 2 * FRAME);
    Clip heard = live_finish(device, 10);
    assert_ends_at(&heard, -12);
    clip_free(&heard);
}

static void a_kept_task_leaves_room_for_those_restored_after_it(void **state)
{
    (void)state;
    live_start(ARGV(FLAGS));
    rtm_ok("install", "most.json", "--keep", "--name", "pinned", "--dsp", "0");
    rtm_ok("install", "most.json", "--keep", "--name", "free", "--at", "preprocess");
    live_stop();

    DSPDevice *device = live_start(ARGV(FLAGS));
    assert_runs_on(device, "pinned", 1, 0);
    assert_runs_on(device, "free", 2, 2 * FRAME);
}

static void assert_replaced_smoothly(const char *old, const char *new, double wanted_db)
{
    DSPDevice *device = live_start(ARGV(FLAGS, "--output", "file:live.wav"));
    rtm_ok("install", "tone.json");
    rtm_ok("install", old, "--name", "insert");
    assert_call(DSPStepFrames(device, 10));
    rtm_ok("install", new, "--name", "insert", "--replace");
    for (int frame = 0; frame < 30; frame++)
        assert_call(DSPStepFrames(device, 1));
    assert_int_equal(cJSON_GetArraySize(json_at(rtm_json("status", "--json"), "tasks")), 2);
    Clip heard = live_finish(device, 5);
    assert_ends_at(&heard, wanted_db);
    assert_smooth_from(&heard, (size_t)5 * FRAME);
    clip_free(&heard);
}

static void a_split_task_is_replaced_side_by_side(void **state)
{
    (void)state;
    assert_replaced_smoothly("halves.json", "empty.json", 0);
    assert_replaced_smoothly("empty.json", "halves.json", -6);
    assert_replaced_smoothly("halves.json", "long.json", 0);
}

static void a_split_task_is_replaced_where_only_one_fits(void **state)
{
    (void)state;
    assert_replaced_smoothly("wide.json", "long.json", 0);
    assert_replaced_smoothly("long.json", "wide.json", -6);
    assert_replaced_smoothly("wide.json", "most.json", 0);
    assert_replaced_smoothly("most.json", "wide.json", -6);
}

static void a_split_task_follows_the_gear(void **state)
{
    (void)state;
    DSPDevice *device = tone_start();
    rtm_ok("install", "wide.json");
    assert_call(DSPStepFrames(device, 5));
    rtm_ok("gear", "48000", "480");
    assert_call(DSPStepFrames(device, 5));
    rtm_fails(3, "on DSP 0", "gear", "48000", "120");
    assert_runs_on(device, "wide", 3, 2 * 480);
    Clip heard = live_finish(device, 5);
    assert_ends_at(&heard, -6);
    assert_smooth_from(&heard, heard.length - (size_t)6 * 480);
    clip_free(&heard);
}

static void a_refusal_says_that_it_counts_only_a_part(void **state)
{
    (void)state;
    live_start(ARGV(FLAGS));
    quotes_write("huge.json", "{'modules': [{'use': 'gain', 'gpb_us': 9200}]}");
    rtm_fails(3, "even when split, a part of huge needs 46", "install", "huge.json");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        spread_test(a_kept_task_is_split_again),
        spread_test(a_kept_task_leaves_room_for_those_restored_after_it),
        spread_test(a_split_task_is_replaced_side_by_side),
        spread_test(a_split_task_is_replaced_where_only_one_fits),
        spread_test(a_split_task_follows_the_gear),
        spread_test(a_refusal_says_that_it_counts_only_a_part),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
