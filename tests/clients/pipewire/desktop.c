/* Applications play and record through a PipeWire of our own, and so through rtmd. */
#include "clients/lossy.h"
#include "scene.h"
#include "tone.h"

#include <math.h>
#include <stdio.h>

/* As the player is told it. */
static void await_latency(int quantum)
{
    char latency[64];
    snprintf(latency, sizeof latency, "\"minNs\": %d", (quantum + BEYOND_QUANTUM) * 1000 / RATE);
    pipewire_await("peer:output_0", latency);
}

static void the_sink_is_exact_and_rests_between_sounds(void **state)
{
    (void)state;
    played = clip_noise(2, LENGTH);
    DSPDevice *device = daemon_begin("null", "realtime");
    desktop_start(NULL);
    await_task(device, "rtm", false);
    await_task(device, "rtm-input", false);
    play(device);
    peer_replay(&player);
    play_out(device);
    desktop_finish();
    assert_heard_times(2);
}

static DSPFIFO *listen_to_output(DSPDevice *device)
{
    DSPTask *task = NULL;
    DSPModule *pass = NULL;
    DSPSection *mix = NULL;
    DSPSection *end = NULL;
    DSPFIFO *fifo = NULL;
    assert_call(StdSndGetStreamSections(device, NULL, &mix));
    assert_call(DSPNewTask(device, "ear", &task));
    assert_call(DSPLoadModule(task, "pass", NULL, &pass));
    assert_call(DSPGetSection(pass, "in", &end));
    assert_call(DSPConnectSections(mix, end, kdspDirectConnection));
    assert_call(DSPGetSection(pass, "out", &end));
    assert_call(DSPNewFIFO(end, 30 * sizeof(float[RATE][2]), &fifo));
    assert_call(StdSndInsertTask(task, kdspOutputPoint));
    assert_call(DSPSetTaskActive(task));
    return fifo;
}

/* A stall only ever makes a time stamp late, so the earliest of many is true. */
static void the_sinks_latency_is_as_reported(void **state)
{
    (void)state;
    played = clip_noise(2, LENGTH);
    DSPDevice *device = daemon_begin("null", "realtime");
    desktop_start(NULL);
    DSPFIFO *ear = listen_to_output(device);
    peer_start(&player, &(PeerShape){.target = "rtm", .clip = &played});
    double origin = INFINITY;
    for (size_t done = 0; done < RATE; done += QUANTUM) {
        int64_t time_ns = 0;
        peer_await(&player, done);
        size_t count = DSPFIFOGetTimedCount(ear, &time_ns) / sizeof(float[2]);
        if (time_ns)
            origin = fmin(origin, (double)time_ns * 1e-9 - (double)(count - FRAME) / RATE);
    }
    long silence = -1;
    for (float sample[2] = {0}; sample[0] == 0 && DSPFIFOGetReadCount(ear) > 0; silence++)
        assert_call(DSPFIFORead(ear, sample, sizeof sample, NULL));
    double latency = (origin - player.origin) * RATE + (double)silence;
    print_message("the latency is %.0f samples, for %d\n", latency, QUANTUM + BEYOND_QUANTUM);
    assert_true(fabs(latency - (QUANTUM + BEYOND_QUANTUM)) < FRAME);
    await_latency(QUANTUM);
}

/* rtmd's clock is stepped, so the graph can only be running on it. */
static void record(const char *snippet, int rate)
{
    clip_write(&played, "in.wav");
    recorded = clip_silence(2, (size_t)3 * LENGTH);
    recorded.rate = rate;
    DSPDevice *device = daemon_begin("file:in.wav", "stepped");
    desktop_start(snippet);
    peer_start(&recorder, &(PeerShape){.target = "rtm-input", .clip = &recorded, .records = true});
    recorder.done = 0;
    await_task(device, "rtm-input", true);
    pipewire_await("peer", "\"running\"");
    assert_int_equal(recorder.done, 0);
    assert_call(DSPStepFrames(device, (HEADROOM + 2 * LENGTH) / FRAME));
    peer_await(&recorder, LENGTH + QUANTUM);
    peer_stop(&recorder);
    await_task(device, "rtm-input", false);
    desktop_finish();
    clip_trim(&recorded);
}

static void the_source_is_exact_and_on_rtmds_clock(void **state)
{
    (void)state;
    played = clip_noise(2, LENGTH);
    record(NULL, RATE);
    assert_clips_equal(&recorded, &played);
}

static const char two_rates[] =
    "context.properties = { default.clock.allowed-rates = [ 44100 48000 ] }";

static void the_source_converts_on_the_dsp(void **state)
{
    (void)state;
    played = tone_of(RATE, 44100 / 4.0, LENGTH);
    record(two_rates, 44100);
    assert_tone_pure(&recorded, 1000);
}

static void the_sink_follows_the_graphs_rate(void **state)
{
    (void)state;
    DSPDevice *device = daemon_begin("null", "realtime");
    desktop_start(two_rates);
    played = clip_silence(2, 1);
    play(device);
    peer_stop(&player);
    clip_free(&played);
    played = tone_of(44100, RATE / 4.0, LENGTH);
    play(device);
    pipewire_await("rtm", "\"rate\": 44100");
    desktop_finish();
    assert_tone_pure(&heard, 1000);
    assert_true(heard.length >= (size_t)LENGTH * RATE / 44100);
}

static void volume_and_mute_are_followed(void **state)
{
    (void)state;
    played = clip_noise(2, LENGTH);
    DSPDevice *device = daemon_begin("null", "realtime");
    desktop_start(NULL);
    expect_exit(0, ARGV("pw-cli", "set-param", "rtm", "Props", "{ mute = true }"));
    pipewire_await("rtm", "\"mute\": true");
    play(device);
    expect_exit(0, ARGV("pw-cli", "set-param", "rtm", "Props",
                        "{ mute = false, channelVolumes = [ 0.5, 0.25 ] }"));
    pipewire_await("rtm", "0.25");
    play(device);
    desktop_finish();
    for (size_t i = 0; i < 2 * played.length; i++)
        played.samples[i] *= i % 2 ? 0.25 : 0.5;
    assert_heard_times(1);
}

/* A desktop that is not shown the change takes the next one from a false level, or leaves it out.
 */
static void a_volume_set_before_the_first_sound_is_shown_and_obeyed(void **state)
{
    (void)state;
    played = clip_noise(2, LENGTH);
    DSPDevice *device = daemon_begin("null", "realtime");
    desktop_start(NULL);
    /* WirePlumber sets the sink's first volume before it gives the next node its ports. */
    pipewire_await(NULL, "input:capture_FL");
    expect_exit(
        0, ARGV("pw-cli", "set-param", "rtm", "Props", "{ channelVolumes = [ 0.125, 0.125 ] }"));
    pipewire_await("rtm", "[ 0.125000, 0.125000 ]");
    play(device);
    desktop_finish();
    for (size_t i = 0; i < 2 * played.length; i++)
        played.samples[i] *= 0.125;
    assert_heard_times(1);
}

static void a_new_quantum_loses_nothing_and_a_new_gear_is_followed(void **state)
{
    (void)state;
    played = clip_noise(2, LENGTH);
    DSPDevice *device = live_start(ARGV("--output", "file:live.wav", "--frame", "480"));
    desktop_start(NULL);
    play(device);
    assert_call(StdSndSetSampleAndFrameRate(device, RATE, FRAME));
    peer_stop(&player);
    clip_free(&played);
    played = clip_noise(2, RATE);
    peer_start(&player, &(PeerShape){.target = "rtm", .clip = &played});
    peer_await(&player, QUANTUM);
    /* Not clock.force-quantum, for which PipeWire 1.4 suspends every node. */
    expect_exit(0, ARGV("pw-metadata", "-n", "settings", "0", "clock.min-quantum", "4096"));
    play_out(device);
    assert_int_equal(player.quantum, 4096);
    await_latency(4096);
    desktop_finish();
    Clip last = played;
    assert_true(heard.length > played.length);
    last.samples = heard.samples + 2 * (heard.length - played.length);
    assert_clips_equal(&last, &played);
}

static void removal_note(const DSPMessage *message, void *removed)
{
    *(bool *)removed |= message->kind == kdspTaskRemovedMessage;
}

static void a_new_gear_is_followed_without_its_message(void **state)
{
    (void)state;
    DSPDevice *device = live_start(ARGV("--frame", "480"));
    lossy_start("gear");
    desktop_start(NULL);
    await_task(device, "rtm", false);
    await_task(device, "rtm-input", false);
    assert_call(DSPDispatchMessages(device, 0, NULL, NULL));
    assert_call(StdSndSetSampleAndFrameRate(device, RATE, FRAME));
    bool rebuilt = false;
    for (int i = 0; !rebuilt && i < 30; i++)
        assert_call(DSPDispatchMessages(device, 1000, removal_note, &rebuilt));
    assert_true(rebuilt);
}

static void it_waits_for_both_and_outlives_each(void **state)
{
    (void)state;
    played = clip_noise(2, LENGTH);
    pipewire_prepare();
    bridge_start();
    process_await(&bridge, "waiting for rtmd");
    process_await(&bridge, "waiting for PipeWire");
    DSPDevice *device = daemon_begin("null", "realtime");
    pipewire_start(&server, NULL);
    process_await(&bridge, "ready");
    pipewire_stop(&server);
    pipewire_start(&server, NULL);
    pipewire_await("rtm-input", "Audio/Source");
    play(device);
    hear();
    assert_heard_times(1);

    /* The application is not held up meanwhile, and keeps its link. */
    peer_replay(&player);
    peer_await(&player, LENGTH + QUANTUM);
    device = daemon_begin("null", "realtime");
    await_task(device, "rtm", true);
    peer_replay(&player);
    play_out(device);
    desktop_finish();
    assert_heard_times(1);
}

static uint32_t sink_number(const char *key)
{
    cJSON *dump = cJSON_Parse(expect_exit(0, ARGV("pw-dump", "rtm"))->out.text);
    double number = cJSON_GetNumberValue(cJSON_GetObjectItem(json_at(dump, "0.info.props"), key));
    cJSON_Delete(dump);
    return (uint32_t)number;
}

static void a_complaint_does_not_stop_the_graph(void **state)
{
    (void)state;
    played = clip_noise(2, LENGTH);
    daemon_begin("null", "realtime");
    desktop_start(NULL);
    peer_start(&player, &(PeerShape){.target = "rtm", .clip = &played});
    peer_await(&player, QUANTUM);
    peer_complain(&player, sink_number("client.id"), sink_number("object.id"), "a grumble");
    process_await(&bridge, "a grumble");
    peer_await(&player, (size_t)player.done + 3 * QUANTUM);
}

static void a_node_that_is_destroyed_comes_back(void **state)
{
    (void)state;
    char id[16];
    played = clip_noise(2, LENGTH);
    recorded = clip_silence(2, 1);
    DSPDevice *device = daemon_begin("null", "realtime");
    desktop_start(NULL);
    peer_start(&player, &(PeerShape){.target = "rtm", .clip = &recorded});
    peer_await(&player, QUANTUM);
    snprintf(id, sizeof id, "%u", sink_number("object.id"));
    expect_exit(0, ARGV("pw-cli", "destroy", id));
    process_await(&bridge, "has dropped rtm");
    peer_stop(&player);
    pipewire_await("rtm", "Audio/Sink");
    play(device);
    desktop_finish();
    assert_heard_times(1);
}

static void assert_steered(const Clip *clip, double hz, double ppm)
{
    const size_t end = 6 * (size_t)RATE;
    double measured = (tone_frequency(clip, end / 3, end) / hz - 1) * 1e6;
    print_message("steered by %.0f ppm, for %.0f\n", measured, ppm);
    assert_true(tone_worst_break(clip, hz, RATE / 2, end) < 1e-3);
    assert_true(fabs(measured / ppm - 1) < 0.5);
}

/* In one graph. With `ppm` the player drives it. */
static void play_and_record(double ppm)
{
    DSPDevice *device = daemon_begin("file:in.wav", "realtime");
    desktop_start(NULL);
    peer_start(&player,
               &(PeerShape){.target = "rtm", .clip = &played, .grouped = true, .ppm = ppm});
    peer_start(
        &recorder,
        &(PeerShape){.target = "rtm-input", .clip = &recorded, .records = true, .grouped = true});
    peer_await(&recorder, recorded.length);
    peer_stop(&recorder);
    play_out(device);
    desktop_finish();
}

/* Unsteered, both tones would keep their pitch until a FIFO ran over or dry. */
static void on_another_clock_both_are_steered(void **state)
{
    (void)state;
    const double hz = 440;
    const double ppm = 1000;
    played = tone_of(RATE, hz, 30 * (size_t)RATE);
    clip_write(&played, "in.wav");
    played.length = 13 * (size_t)RATE / 2;
    recorded = clip_silence(2, played.length);
    play_and_record(ppm);
    assert_steered(&heard, hz, ppm);
    assert_steered(&recorded, hz, -ppm);
}

static void in_one_graph_both_stay_exact(void **state)
{
    (void)state;
    Clip input = clip_noise(2, 20 * (size_t)RATE);
    clip_write(&input, "in.wav");
    played = clip_noise(2, RATE);
    recorded = clip_silence(2, RATE);
    play_and_record(0);
    clip_trim(&recorded);
    bool found = memmem(input.samples, 2 * input.length * sizeof(double), recorded.samples,
                        2 * recorded.length * sizeof(double));
    clip_free(&input);
    assert_true(found && recorded.length > LENGTH);
    assert_heard_times(1);
}

static void the_manuals_snippet_plays_over_the_alsa_plugin(void **state)
{
    (void)state;
#ifdef RTM_SANITIZED
    skip(); /* PipeWire cannot load a sanitized plugin. */
#endif
    char snippet[2048];
    char *manual = scratch_read(SOURCE_DIR "/docs/how-to/pipewire.md", NULL);
    const char *block = strstr(manual, "context.objects");
    assert_non_null(block);
    snprintf(snippet, sizeof snippet, "%.*s", (int)strcspn(block, "`"), block);
    free(manual);

    setenv("ALSA_CONFIG_PATH", BUILD_DIR "/clients/alsa/uninstalled.conf", 1);
    played = clip_noise(2, LENGTH);
    daemon_begin("null", "realtime");
    pipewire_start(&server, snippet);
    peer_start(&player, &(PeerShape){.target = "rtm-alsa", .clip = &played});
    peer_await(&player, LENGTH + RATE / 2);
    hear();
    assert_heard_times(1);
}

static void bad_usage_is_explained(void **state)
{
    (void)state;
    pipewire_prepare();
    assert_contains(expect_exit(2, ARGV(BRIDGE_PROGRAM, "--headroom", "nan"))->err.text,
                    "1 to 1000");
    assert_contains(expect_exit(2, ARGV(BRIDGE_PROGRAM, "--socket"))->err.text, "needs a value");
    assert_contains(expect_exit(2, ARGV(BRIDGE_PROGRAM, "--lo\033ud"))->err.text,
                    "\"--lo ud\" is not an option");
    assert_contains(expect_quiet(ARGV(BRIDGE_PROGRAM, "--help")), "--headroom MS");
    assert_contains(
        expect_exit(0, ARGV(BRIDGE_PROGRAM, "--headroom", "5", "--headroom=7", "--help"))->err.text,
        "--headroom is given twice: \"7\" is used, and \"5\" is not");
    expect_quiet(ARGV(BRIDGE_PROGRAM, "--socket", "a", "--socket", "a", "--help"));
}

int main(int argc, char **argv)
{
    const struct CMUnitTest tests[] = {
        desktop_test(the_sink_is_exact_and_rests_between_sounds),
        desktop_test(the_sinks_latency_is_as_reported),
        desktop_test(the_source_is_exact_and_on_rtmds_clock),
        desktop_test(the_source_converts_on_the_dsp),
        desktop_test(the_sink_follows_the_graphs_rate),
        desktop_test(volume_and_mute_are_followed),
        desktop_test(a_volume_set_before_the_first_sound_is_shown_and_obeyed),
        desktop_test(a_new_quantum_loses_nothing_and_a_new_gear_is_followed),
        desktop_test(a_new_gear_is_followed_without_its_message),
        desktop_test(it_waits_for_both_and_outlives_each),
        desktop_test(a_complaint_does_not_stop_the_graph),
        desktop_test(a_node_that_is_destroyed_comes_back),
        desktop_test(on_another_clock_both_are_steered),
        desktop_test(in_one_graph_both_stay_exact),
        desktop_test(the_manuals_snippet_plays_over_the_alsa_plugin),
        desktop_test(bad_usage_is_explained),
    };
    if (argc > 1)
        cmocka_set_test_filter(argv[1]);
    pw_init(NULL, NULL);
    int failures = cmocka_run_group_tests(tests, NULL, NULL);
    pw_deinit();
    return failures;
}
