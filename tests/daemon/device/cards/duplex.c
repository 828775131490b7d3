/* Capture beside playback, on one card and on two. */
#include "rig.h"

#include <math.h>
#include <unistd.h>

enum {
    ECHOES_US = 100000,
    /* Each converter goes on from its own fraction of a sample, and a peak is found to one. */
    CONVERTED_SLACK = 3,
};

static double start_time_of(const char *stream)
{
    stream_await_running(stream);
    return strtod(stream_field(stream, "status", "trigger_time").text, NULL);
}

/* snd-aloop stamps two linked streams in turn, which takes less than a second call would. */
static void assert_started_together(const char *playback, const char *capture)
{
    double apart = start_time_of(playback) - start_time_of(capture);
    if (fabs(apart) > 0.5e-6)
        fail_test("playback started %g s after capture", apart);
}

static void assert_linked(const char *output, const char *input, const char *playback,
                          const char *capture)
{
    rig_start("--output", output, "--input", input);
    assert_started_together(playback, capture);
    rig_cause_xrun();
    assert_started_together(playback, capture);
}

static void the_loopback_is_linked(void **state)
{
    (void)state;
    assert_linked(LOOP_OUTPUT, LOOP_INPUT, LOOP_PLAYBACK, LOOP_CAPTURE);
}

static void hda_is_linked(void **state)
{
    (void)state;
    assert_linked("alsa:hw:Duplex", "alsa:hw:Duplex", "Duplex/pcm0p", "Duplex/pcm0c");
}

static size_t loudest_from(const Clip *clip, size_t first)
{
    assert_true(first < clip->length);
    size_t loudest = first;
    for (size_t i = first; i < clip->length; i++)
        if (clip->samples[i * clip->channels] > clip->samples[loudest * clip->channels])
            loudest = i;
    return loudest;
}

/* With the input monitored, a click goes round and round, and is quieter each time. */
static size_t round_trip_measure(DSPDevice *device)
{
    const size_t ringing = 100;
    Clip click = clip_silence(1, 1);
    click.rate = (int)rig_info().rate;
    click.samples[0] = 1;
    assert_call(StdSndSetMonitorGain(device, 0.25));
    rig_record();
    rig_play(&click);
    usleep(ECHOES_US);
    Clip echoes = rig_recorded();
    assert_call(StdSndSetMonitorGain(device, 0));
    size_t first = loudest_from(&echoes, 0);
    size_t second = loudest_from(&echoes, first + ringing);
    clip_free(&echoes);
    clip_free(&click);
    return second - first;
}

/* As reported at first, and within `slack` samples of that after an xrun, a suspend and a replug.
 */
static void assert_round_trip_holds(DSPDevice *device, size_t slack)
{
    size_t measured = round_trip_measure(device);
    const cJSON *status = rtm_json("status", "--json");
    int reported =
        json_at(status, "output_latency")->valueint + json_at(status, "input_latency")->valueint;
    int frame = json_at(status, "frame")->valueint;
    assert_in_range(measured, reported - frame, reported + frame);
    assert_undisturbed();

    rig_cause_xrun();
    assert_in_range(round_trip_measure(device), measured - slack, measured + slack);
    rig_suspend();
    assert_in_range(round_trip_measure(device), measured - slack, measured + slack);
    card_unplug("Loop");
    card_replug();
    rig_await(kdspSoundBackMessage);
    assert_in_range(round_trip_measure(device), measured - slack, measured + slack);
}

static void the_round_trip_is_as_reported_and_outlasts_xrun_suspend_and_replug(void **state)
{
    (void)state;
    assert_round_trip_holds(rig_start("--output", LOOP_OUTPUT, "--input", LOOP_INPUT), 0);
    assert_started_together(LOOP_PLAYBACK, LOOP_CAPTURE);
}

static void the_round_trip_holds_at_a_rate_that_the_card_lacks(void **state)
{
    (void)state;
    DSPDevice *device = rig_start("--output", LOOP_OUTPUT, "--input", LOOP_INPUT, "--rate",
                                  "200000", "--frame", "1000", "--channels", "1");
    assert_stream_has(LOOP_PLAYBACK, "rate", "192000");
    assert_round_trip_holds(device, CONVERTED_SLACK);
    assert_started_together(LOOP_PLAYBACK, LOOP_CAPTURE);
}

/* alsa-lib does not link these. */
static void the_round_trip_holds_through_plug_at_44100_hz(void **state)
{
    (void)state;
    scratch_write(".asoundrc", "pcm.out { type plug; slave { pcm \"hw:Loop,0\"; rate 44100 } }\n"
                               "pcm.in { type plug; slave { pcm \"hw:Loop,1\"; rate 44100 } }\n");
    DSPDevice *device = rig_start("--output", "alsa:out", "--input", "alsa:in");
    assert_stream_has(LOOP_PLAYBACK, "rate", "44100");
    assert_round_trip_holds(device, CONVERTED_SLACK);
}

static void assert_runs_on(void)
{
    const uint64_t frames = 50;
    uint64_t last = rig_info().frames + frames;
    for (unsigned naps = 0; rig_info().frames < last;)
        nap_for("frames", &naps);
    stream_await_running("Duplex/pcm0p");
    stream_await_running("Duplex/pcm0c");
    assert_undisturbed();
}

/* The default PCM is dmix one way and dsnoop the other. Nothing is captured but silence. */
static void the_default_pcm_outlasts_xrun_suspend_and_replug(void **state)
{
    (void)state;
    rig_start("--output", "alsa:default:Duplex", "--input", "alsa:default:Duplex");
    rig_keep_busy();
    assert_runs_on();
    rig_cause_xrun();
    assert_runs_on();
    rig_suspend();
    assert_runs_on();
    card_unplug("Duplex");
    card_replug();
    rig_await(kdspSoundBackMessage);
    assert_runs_on();
}

/* The control is the length of the card's second, in units of 10 ppm. */
static void other_clock_set(const char *length)
{
    expect_exit(0, ARGV("amixer", "-c", "Other", "cset",
                        "iface=PCM,name='PCM Rate Shift 100000',device=1", length));
}

static void capture_follows_a_card_on_another_clock(void **state)
{
    (void)state;
    const double seconds = 3;
    const double span = 0.02;
    other_clock_set("99980");
    Clip sine = waveform_sine(48000, seconds);
    far_end_play((Cable){.card = "Other"}, &sine);
    rig_start("--output", LOOP_OUTPUT, "--input", "alsa:hw:Other,1");
    Clip recorded = rig_record_far_end();
    const int spans = (int)(seconds / span) - 3;
    double mean_hz = 0;
    /* The spans overlap, so that no lost sample can fall between two. */
    for (int i = 1; i <= spans; i++) {
        SineFit fit = waveform_fit(&recorded, i * span, span * 1.1);
        if (!(fit.residue_db < -80))
            fail_test("at %.2f s, THD+N is %.1f dB", i * span, fit.residue_db);
        mean_hz += fit.hz / spans;
    }
    /* At each tick snd-aloop moves both ends of a cable by the larger of their counts. So the drift
     * is 200 ppm or twice that, by whether the two ends gain their extra sample together. */
    long ppm = lround((mean_hz / SINE_HZ - 1) * 1e6);
    assert_in_range(ppm > 300 ? ppm / 2 : ppm, 150, 250);
    assert_undisturbed();
    other_clock_set("100000");
    clip_free(&recorded);
    clip_free(&sine);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        card_test(the_loopback_is_linked),
        card_test(hda_is_linked),
        card_test(the_round_trip_is_as_reported_and_outlasts_xrun_suspend_and_replug),
        card_test(the_round_trip_holds_at_a_rate_that_the_card_lacks),
        card_test(the_round_trip_holds_through_plug_at_44100_hz),
        card_test(the_default_pcm_outlasts_xrun_suspend_and_replug),
        card_test(capture_follows_a_card_on_another_clock),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
