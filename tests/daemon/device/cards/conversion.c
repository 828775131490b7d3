/* Cards whose period, rate or channels are not rtmd's. */
#include "rig.h"

#include <math.h>

enum {
    LONG_PERIOD = 1024,
    SHORT_PERIOD = 96,
};

static void play_with_period(size_t period)
{
    far_end_beat(period);
    far_end_listen((Cable){.card = "Timed", .period = period});
    rig_start("--output", "alsa:hw:Timed,0");
    Field chosen = stream_field("Timed/pcm0p", "hw_params", "period_size");
    assert_int_equal(strtoul(chosen.text, NULL, 10), period);
    assert_noise_is_heard(32);
    assert_undisturbed();
}

static void plays_with_a_period_longer_than_the_frame(void **state)
{
    (void)state;
    play_with_period(LONG_PERIOD);
}

static void plays_with_a_period_shorter_than_the_frame(void **state)
{
    (void)state;
    play_with_period(SHORT_PERIOD);
}

/* Each of these two frees the clips. */
static void assert_recorded_as(Cable cable, Clip played, Clip expected, const char *input)
{
    far_end_play(cable, &played);
    rig_start("--input", input);
    Clip recorded = rig_record_far_end();
    assert_clips_equal(&recorded, &expected);
    assert_undisturbed();
    clip_free(&recorded);
    clip_free(&expected);
    clip_free(&played);
}

static void assert_heard_as(Clip played, Clip expected)
{
    far_end_listen((Cable){.channels = expected.channels});
    rig_start("--output", LOOP_OUTPUT);
    rig_play(&played);
    Clip heard = far_end_heard();
    assert_clips_equal(&heard, &expected);
    clip_free(&heard);
    clip_free(&expected);
    clip_free(&played);
}

static void captures_with_a_period_longer_than_the_frame(void **state)
{
    (void)state;
    far_end_beat(LONG_PERIOD);
    assert_recorded_as((Cable){.card = "Timed", .period = LONG_PERIOD}, waveform_noise(2, 32, 0),
                       waveform_noise(2, 32, 0), "alsa:hw:Timed,1");
}

/* The first two channels of a clip, and silence in any others. */
static Clip stereo_within(const Clip *clip, size_t channels)
{
    Clip result = clip_silence(channels, clip->length);
    for (size_t i = 0; i < clip->length; i++)
        memcpy(&result.samples[i * channels], &clip->samples[i * clip->channels],
               2 * sizeof(double));
    return result;
}

static void extra_output_channels_are_silent(void **state)
{
    (void)state;
    Clip stereo = waveform_noise(2, 16, 0);
    assert_heard_as(stereo, stereo_within(&stereo, 6));
}

static void extra_input_channels_are_left_out(void **state)
{
    (void)state;
    Clip wide = waveform_noise(6, 16, 0);
    assert_recorded_as((Cable){0}, wide, stereo_within(&wide, 2), LOOP_INPUT);
}

static void a_mono_output_gets_the_mean(void **state)
{
    (void)state;
    Clip stereo = waveform_noise(2, 16, 0);
    Clip mean = clip_silence(1, stereo.length);
    for (size_t i = 0; i < mean.length; i++)
        mean.samples[i] = (stereo.samples[2 * i] + stereo.samples[2 * i + 1]) / 2;
    assert_heard_as(stereo, mean);
}

static void a_mono_input_goes_to_every_channel(void **state)
{
    (void)state;
    Clip mono = waveform_noise(1, 16, 0);
    Clip both = clip_silence(2, mono.length);
    for (size_t i = 0; i < 2 * mono.length; i++)
        both.samples[i] = mono.samples[i / 2];
    assert_recorded_as((Cable){0}, mono, both, LOOP_INPUT);
}

/* The ends are left out, where the converter rings. */
static void assert_sine_is_pure(const Clip *clip)
{
    SineFit fit = waveform_fit(clip, 0.05, 0.2);
    if (!(fabs(fit.hz - SINE_HZ) < 1e-3 && fabs(fit.peak - 0.5) < 1e-4 && fit.residue_db < -110))
        fail_test("%.4f Hz, peak %.5f, THD+N %.1f dB", fit.hz, fit.peak, fit.residue_db);
}

static void plays_on_a_card_at_44100_hz(void **state)
{
    (void)state;
    far_end_listen((Cable){.rate = 44100});
    rig_start("--output", LOOP_OUTPUT);
    assert_int_equal(rig_info().rate, 48000);
    Clip sine = waveform_sine(48000, 0.3);
    rig_play(&sine);
    Clip heard = far_end_heard();
    assert_sine_is_pure(&heard);
    assert_undisturbed();
    clip_free(&heard);
    clip_free(&sine);
}

static void captures_from_a_card_at_44100_hz(void **state)
{
    (void)state;
    Clip sine = waveform_sine(44100, 0.3);
    far_end_play((Cable){0}, &sine);
    rig_start("--input", LOOP_INPUT);
    Clip recorded = rig_record_far_end();
    assert_int_equal(recorded.rate, 48000);
    assert_sine_is_pure(&recorded);
    assert_undisturbed();
    clip_free(&recorded);
    clip_free(&sine);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        card_test(plays_with_a_period_longer_than_the_frame),
        card_test(plays_with_a_period_shorter_than_the_frame),
        card_test(captures_with_a_period_longer_than_the_frame),
        card_test(extra_output_channels_are_silent),
        card_test(extra_input_channels_are_left_out),
        card_test(a_mono_output_gets_the_mean),
        card_test(a_mono_input_goes_to_every_channel),
        card_test(plays_on_a_card_at_44100_hz),
        card_test(captures_from_a_card_at_44100_hz),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
