/* Capture beside playback, on one card and on two. */
#include "rig.h"

#include <math.h>
#include <unistd.h>

enum {
    ECHOES_US = 300000,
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
    Clip click = clip_silence(2, 1);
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

/* `slack` is in samples. */
static void assert_round_trip_holds(const char *output, const char *input, const char *rate, size_t slack)
{
    DSPDevice *device = rig_start("--output", output, "--input", input);
    assert_stream_has(LOOP_PLAYBACK, "rate", rate);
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
    assert_started_together(LOOP_PLAYBACK, LOOP_CAPTURE);
}

static void the_round_trip_is_as_reported_and_outlasts_xrun_suspend_and_replug(void **state)
{
    (void)state;
    assert_round_trip_holds(LOOP_OUTPUT, LOOP_INPUT, "48000", 0);
}

static void the_round_trip_holds_at_44100_hz_too(void **state)
{
    (void)state;
    /* `type hw` takes a rate too, but alsa-lib 1.2.8 then cannot set it up. */
    scratch_write(".asoundrc", "pcm.out { type plug; slave { pcm \"hw:Loop,0\"; rate 44100 } }\n"
                               "pcm.in { type plug; slave { pcm \"hw:Loop,1\"; rate 44100 } }\n");
    /* Each converter goes on from its own fraction of a sample, and the peak is found to one. */
    assert_round_trip_holds("alsa:out", "alsa:in", "44100", 3);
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
    SineFit fit = {0};
    /* The spans overlap, so that no lost sample can fall between two. */
    for (int i = 1; i < (int)(seconds / span) - 2; i++) {
        fit = waveform_fit(&recorded, i * span, span * 1.1);
        if (!(fit.residue_db < -80))
            fail_test("at %.2f s, THD+N is %.1f dB", i * span, fit.residue_db);
    }
    assert_in_range(lround((fit.hz / SINE_HZ - 1) * 1e6), 150, 250);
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
        card_test(the_round_trip_holds_at_44100_hz_too),
        card_test(capture_follows_a_card_on_another_clock),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
