/* Placing tasks on a daemon with several DSPs, whose clock is stepped. */
#include "support/clip.h"
#include "tasks.h"

enum {
    FRAME = 240,
};

#define TWO_DSPS "--clock", "stepped", "--dsps", "2"

static DSPTaskInfo task_look_up(DSPDevice *device, const char *name)
{
    DSPTask *task = NULL;
    DSPTaskInfo info = {DSP_SIZED(DSPTaskInfo)};
    assert_call(DSPFindTask(device, name, &task));
    assert_call(DSPGetTaskInfo(task, &info));
    return info;
}

static void every_dsp_is_listed_and_can_be_signed_in_to(void **state)
{
    (void)state;
    DSPDeviceInfo listed[3] = {
        {DSP_SIZED(DSPDeviceInfo)}, {DSP_SIZED(DSPDeviceInfo)}, {DSP_SIZED(DSPDeviceInfo)}};
    live_start(ARGV(TWO_DSPS));
    assert_call(DSPGetIndexedCPUDevice(NULL, 0, &listed[0]));
    assert_call(DSPGetIndexedCPUDevice(NULL, 1, &listed[1]));
    assert_int_equal(DSPGetIndexedCPUDevice(NULL, 2, &listed[2]), kdspNotFound);
    assert_int_equal(listed[1].count, 2);
    assert_int_not_equal(listed[1].pid, listed[0].pid);

    DSPDevice *device = NULL;
    DSPOpenOptions options = {DSP_SIZED(DSPOpenOptions), .index = 2};
    assert_int_equal(DSPOpenCPUDevice(&options, &device), kdspNotFound);
    options.index = 1;
    assert_call(DSPOpenCPUDevice(&options, &device));
    assert_call(DSPUpdateCPUDeviceInfo(device, &listed[2]));
    assert_int_equal(listed[2].pid, listed[1].pid);
    DSPCloseCPUDevice(device);
}

static void a_task_goes_to_the_first_dsp_with_room(void **state)
{
    (void)state;
    DSPDevice *device = live_start(ARGV(TWO_DSPS));
    rtm_ok("install", "most.json", "--name", "first");
    rtm_ok("install", "most.json", "--name", "second");
    rtm_ok("install", "half.json");
    assert_int_equal(task_look_up(device, "first").dsps, 1);
    assert_int_equal(task_look_up(device, "second").dsps, 2);
    assert_int_equal(task_look_up(device, "second").dsp, 1);
    assert_int_equal(task_look_up(device, "second").split_latency, 2 * FRAME);
    assert_int_equal(task_look_up(device, "half").dsps, 1);
    rtm_fails(3, "long", "install", "long.json");
    assert_int_equal(cJSON_GetArraySize(json_at(rtm_json("status", "--json"), "tasks")), 3);
}

static void a_pinned_task_goes_nowhere_else(void **state)
{
    (void)state;
    live_start(ARGV(TWO_DSPS));
    rtm_ok("install", "most.json", "--dsp", "1");
    assert_json_number(rtm_json("status", "--json"), "tasks.0.dsp", 1);
    rtm_fails(3, "other", "install", "most.json", "--name", "other", "--dsp", "1");
    rtm_fails(3, "wide", "install", "wide.json", "--dsp", "0");
}

static DSPTaskInfo half_after_fade(DSPDevice *device)
{
    assert_call(DSPStepFrames(device, 40));
    return task_look_up(device, "half");
}

static void a_replacement_is_placed_afresh(void **state)
{
    (void)state;
    DSPDevice *device = live_start(ARGV(TWO_DSPS));
    rtm_ok("install", "half.json", "--dsp", "1");
    rtm_ok("install", "half.json", "--replace");
    assert_false(half_after_fade(device).pinned);
    rtm_ok("install", "half.json", "--replace", "--dsp", "1");
    assert_int_equal(half_after_fade(device).dsp, 1);
}

static void a_bad_pin_is_refused(void **state)
{
    (void)state;
    noise_write("in.wav", 2, 100, WAV_FLOAT);
    DSPDevice *device = live_start(ARGV(TWO_DSPS));
    rtm_fails(2, "there is no DSP 2: rtmd has 2", "install", "half.json", "--dsp", "2");
    rtm_fails(2, "there is no DSP 5", "play", "in.wav", "--dsp", "5");
    rtm_fails(2, "--dsp must be a whole number", "record", "out.wav", "--dsp", "one");
    rtm_fails(2, "halves has \"split\": 2", "install", "halves.json", "--dsp", "0");
    rtm_fails(2, "halves has \"split\": 2", "play", "in.wav", "--task", "halves.json", "--dsp",
              "1");

    DSPTaskFile *file = NULL;
    DSPStartOptions options = {DSP_SIZED(DSPStartOptions), .pinned = true};
    assert_call(DSPReadTaskFile("halves.json", &file));
    assert_int_equal(DSPStartTaskFile(device, file, &options, NULL, NULL), kdspBadTaskFile);
    assert_contains(DSPGetLastError(), "halves.json:1:11: split");
    DSPDisposeTaskFile(file);
}

static void status_shows_a_split_task_once(void **state)
{
    (void)state;
    live_start(ARGV(TWO_DSPS));
    rtm_ok("install", "wide.json");
    const cJSON *status = rtm_json("status", "--json");
    assert_int_equal(cJSON_GetArraySize(json_at(status, "tasks")), 1);
    assert_true(json_at(status, "dsps.1.reserved_ns")->valueint >= 2600000);
    const char *text = rtm_ok("status");
    assert_contains(text, "\ndsp 1 ");
    assert_contains(text, "\nwide  postprocess  0-1  installed");
    assert_contains(rtm_ok("status", "--detail"), "STAGE  DSP  MODULE  CHANNELS");
}

static void stop_note(const DSPMessage *message, void *stopped)
{
    *(bool *)stopped |= message->kind == kdspTaskInactiveMessage;
}

/* No frame runs after the one in which the player hears of its end. */
static void assert_played_whole(const char *const argv[], uint64_t dsps)
{
    Process player;
    bool stopped = false;
    DSPDevice *device = live_start(ARGV(TWO_DSPS, "--output", "file:heard.wav"));
    live_launch(&player, argv);
    DSPTask *task = NULL;
    DSPTaskInfo info = {DSP_SIZED(DSPTaskInfo), .standard = true};
    for (size_t i = 0; info.standard; i++) {
        assert_call(DSPGetIndexedTask(device, i, &task));
        assert_call(DSPGetTaskInfo(task, &info));
    }
    assert_int_equal(info.dsps, dsps);
    for (int frame = 0; !stopped && frame < 100; frame++) {
        assert_call(DSPStepFrames(device, 1));
        assert_call(DSPDispatchMessages(device, 0, stop_note, &stopped));
    }
    assert_int_equal(process_finish(&player), 0);
    assert_string_equal(player.err.text, "");
    process_free(&player);
    live_stop();
    Clip heard = clip_read("heard.wav");
    Clip wanted = clip_read("in.wav");
    clip_trim(&heard);
    assert_clips_equal(&heard, &wanted);
    clip_free(&heard);
    clip_free(&wanted);
}

static void a_player_ends_when_its_last_sample_is_in_the_mix(void **state)
{
    (void)state;
    noise_write("in.wav", 2, 2001, WAV_FLOAT);
    assert_played_whole(RTM_ARGV("play", "in.wav", "--dsp", "1"), 2);
    assert_played_whole(RTM_ARGV("play", "in.wav", "--task", "wide.json"), 3);
    assert_played_whole(RTM_ARGV("play", "in.wav", "--task", "long.json"), 3);
}

static void assert_recorded_whole(const char *option, const char *value)
{
    Process recorder;
    DSPDevice *device = live_start(ARGV(TWO_DSPS, "--input", "file:in.wav"));
    live_launch(&recorder, RTM_ARGV("record", "out.wav", "--seconds", "0.1", option, value));
    assert_true(json_at(rtm_json("status", "--json"), "dsps.1.reserved_ns")->valueint > 0);
    assert_call(DSPStepFrames(device, 40));
    assert_int_equal(process_finish(&recorder), 0);
    process_free(&recorder);
    live_stop();
    assert_same_sound("out.wav", "in.wav");
}

static void a_recorder_on_any_dsp_starts_with_the_first_sample(void **state)
{
    (void)state;
    noise_write("in.wav", 2, 4800, WAV_FLOAT);
    assert_recorded_whole("--dsp", "1");
    assert_recorded_whole("--task", "wide.json");
    assert_recorded_whole("--task", "long.json");
}

static void the_output_of_a_split_task_can_be_probed(void **state)
{
    (void)state;
    enum {
        SAMPLES = 2 * FRAME,
    };
    noise_write("in.wav", 2, 4800, WAV_FLOAT);
    DSPDevice *device = live_start(ARGV(TWO_DSPS, "--input", "file:in.wav"));
    rtm_ok("install", "wide.json", "--at", "preprocess");
    rtm_fails(2, "on several DSPs", "probe", "wide", "a.in", "-o", "probed.wav");

    DSPTask *task = NULL;
    DSPFIFO *fifo = NULL;
    DSPProbeInfo info = {DSP_SIZED(DSPProbeInfo)};
    float probed[SAMPLES];
    assert_call(DSPFindTask(device, "wide", &task));
    assert_call(DSPNewProbe(task, "out", 4800, &fifo, &info));
    assert_call(DSPStepFrames(device, 5));
    assert_call(DSPFIFORead(fifo, probed, sizeof probed, NULL));
    assert_int_equal(DSPProbeGetFirstFrame(fifo), 2);
    Clip in = clip_read("in.wav");
    for (size_t i = 0; i < SAMPLES; i++)
        assert_true(probed[i] == in.samples[i]);
    clip_free(&in);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        dsps_test(every_dsp_is_listed_and_can_be_signed_in_to),
        dsps_test(a_task_goes_to_the_first_dsp_with_room),
        dsps_test(a_pinned_task_goes_nowhere_else),
        dsps_test(a_replacement_is_placed_afresh),
        dsps_test(a_bad_pin_is_refused),
        dsps_test(status_shows_a_split_task_once),
        dsps_test(a_player_ends_when_its_last_sample_is_in_the_mix),
        dsps_test(a_recorder_on_any_dsp_starts_with_the_first_sample),
        dsps_test(the_output_of_a_split_task_can_be_probed),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
