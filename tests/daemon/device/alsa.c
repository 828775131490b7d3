/* The `alsa:` devices, on ALSA's own plugins and on a private PulseAudio server. */
#include "pulse.h"
#include "rig.h"
#include "support/scratch.h"
#include "support/test.h"

#include <signal/sample_format.h>
#include <wire/shared_state.h>

#include <fcntl.h>
#include <unistd.h>

static int plugins_setup(void **state)
{
    if (scratch_setup(state) != 0)
        return -1;
    scratch_write("alsa.conf",
                  "pcm.void { type null }\n"
                  "pcm.tape { type file; file tape.raw; slave.pcm void }\n"
                  "pcm.integers { type linear; slave { pcm tape; format S16_LE } }\n"
                  "pcm.hdmi { type iec958; slave { pcm tape; format IEC958_SUBFRAME_LE } }\n"
                  "pcm.telephone { type mulaw; slave { pcm void; format S16_LE } }\n"
                  "pcm.stereo { type multi; slaves.a { pcm void; channels 2 }\n"
                  "  bindings.0 { slave a; channel 0 } bindings.1 { slave a; channel 1 } }\n");
    unsetenv("RTM_ALSA_BUFFER_MS");
    return setenv("ALSA_CONFIG_PATH", scratch_path("alsa.conf"), 1);
}

#define plugins_test(TEST) cmocka_unit_test_setup_teardown(TEST, plugins_setup, scratch_teardown)

static void expect_signal(Clip heard, size_t frames)
{
    Clip signal = {calloc(frames * FRAME_VALUES, sizeof(int16_t)), frames * FRAME_VALUES};
    for (size_t i = 0; signal.values && i < signal.count; i++)
        signal.values[i] = (int16_t)(rig_signal(i) * 32768);
    clip_expect(heard, signal);
    free(signal.values);
    free(heard.values);
}

static void a_pcm_that_takes_floats_gets_them_after_silence(void **state)
{
    (void)state;
    Sound *sound = rig_open(rig_config("alsa:tape", "null", false));
    size_t latency = sound_latency(sound, SOUND_OUTPUT);
    rig_play(sound, 0, 10);
    rig_close(sound);

    size_t bytes = 0;
    float *tape = (float *)scratch_read("tape.raw", &bytes);
    assert_true(bytes / sizeof *tape >= (latency + 10 * FRAME) * CHANNELS);
    rig_expect(tape + latency * CHANNELS, 0, 10);
    free(tape);
}

static void a_pcm_that_takes_integers_gets_16_bits_exactly(void **state)
{
    (void)state;
    Sound *sound = rig_open(rig_config("alsa:integers", "null", false));
    rig_play(sound, 0, 10);
    rig_close(sound);
    size_t bytes = 0;
    int16_t *tape = (int16_t *)scratch_read("tape.raw", &bytes);
    expect_signal((Clip){tape, bytes / sizeof *tape}, 10);
}

/* This is what ALSA makes of hdmi: on a Raspberry Pi. Bits 4 to 27 of a subframe are the sample. */
static void hdmi_gets_subframes(void **state)
{
    (void)state;
    Sound *sound = rig_open(rig_config("alsa:hdmi", "null", false));
    rig_play(sound, 0, 10);
    rig_close(sound);
    size_t bytes = 0;
    uint32_t *subframes = (uint32_t *)scratch_read("tape.raw", &bytes);
    Clip heard = {calloc(bytes / sizeof *subframes, sizeof(int16_t)), bytes / sizeof *subframes};
    for (size_t i = 0; heard.values && i < heard.count; i++)
        heard.values[i] = (int16_t)(subframes[i] >> 12);
    expect_signal(heard, 10);
    free(subframes);
}

/* Only a least time is checked, so a slow machine cannot fail it. Capture may run a buffer ahead.
 */
static void expect_pacing(const char *output, const char *input)
{
    setenv("RTM_ALSA_BUFFER_MS", "15", 1);
    Sound *sound = rig_open(rig_config(output, input, false));
    int64_t start = monotonic_now();
    for (size_t frame = 0; frame <= 70; frame++) {
        float samples[FRAME_VALUES];
        rig_play(sound, frame, frame + 1);
        sound_read(sound, samples, 1);
    }
    assert_true(monotonic_now() - start >= (350 - 220) * 1000000);
    rig_close(sound);
}

static void nothing_spins_on_a_device_with_no_clock(void **state)
{
    (void)state;
    expect_pacing("alsa:void", "null");
    expect_pacing("null", "alsa:void");
    expect_pacing("alsa:tape", "alsa:void");
    expect_pacing("null", "null");
}

static void what_cannot_be_opened_is_explained(void **state)
{
    (void)state;
    rig_refuses(rig_config("alsa:telephone", "null", false), "it offers none of FLOAT_LE");
    rig_refuses(rig_config("alsa:void", "alsa:nothing", false), "alsa:nothing for capture");
    rig_refuses(rig_config("alsa:void", "null", true), "the stepped clock needs");
    rig_refuses(rig_config("alsa:nothing", "null", false), "give --output a card (");
    setenv("RTM_ALSA_BUFFER_MS", "soon", 1);
    rig_refuses(rig_config("alsa:void", "null", false), "RTM_ALSA_BUFFER_MS is 'soon'");
}

static void channels_that_are_not_heard_get_a_hint(void **state)
{
    (void)state;
    SoundConfig surround = rig_config("alsa:stereo", "null", false);
    surround.channels = 6;
    Sound *sound = rig_open(surround);
    assert_contains(sound_hint(sound), "the other 4 of --channels 6 are not heard");
    rig_close(sound);
}

static void alsa_complains_into_the_problem_and_not_to_stderr(void **state)
{
    (void)state;
    SoundConfig config = rig_config("alsa:nothing", "null", false);
    Problem problem;
    int usual = dup(STDERR_FILENO);
    int log = open("stderr", O_WRONLY | O_CREAT | O_CLOEXEC, 0600);
    dup2(log, STDERR_FILENO);
    Sound *sound = sound_open(&config, &problem);
    dup2(usual, STDERR_FILENO);
    close(usual);

    assert_null(sound);
    assert_int_equal(problem.code, kdspSoundDeviceError);
    assert_contains(problem.text, "Unknown PCM nothing");
    assert_int_equal(lseek(log, 0, SEEK_END), 0);
    close(log);
}

static void no_sample_is_lost_at_the_start_or_the_close(void **state)
{
    (void)state;
    pulse_listen();
    Sound *sound = rig_open(rig_config(PULSE_OUTPUT, "null", false));
    assert_int_equal(rig_play(sound, 0, 20), 0);
    rig_close(sound);
    expect_signal(pulse_take_recording(), 20);
}

static void what_is_played_comes_back_on_the_input(void **state)
{
    (void)state;
    enum {
        PLAYED = 20,
        MOST = 4000, /* frames */
    };
    static const float silence[FRAME_VALUES];
    Clip heard = {calloc((size_t)MOST * FRAME_VALUES, sizeof(int16_t)), 0};
    Sound *sound = rig_open(rig_config(PULSE_OUTPUT, PULSE_INPUT, false));
    for (size_t frame = 0, sounding = 0; frame < MOST && sounding <= PLAYED + 1; frame++) {
        if (frame < PLAYED) {
            assert_int_equal(rig_play(sound, frame, frame + 1), 0);
        } else {
            assert_int_equal(sound_wait(sound), SOUND_OK);
            sound_write(sound, silence, 1);
        }
        float samples[FRAME_VALUES];
        sound_read(sound, samples, 1);
        sample_encode(SAMPLE_S16_LE, heard.values + heard.count, samples, FRAME_VALUES);
        heard.count += FRAME_VALUES;
        sounding += sounding || samples[FRAME_VALUES - 1] != 0;
    }
    rig_close(sound);
    expect_signal(heard, PLAYED);
}

static void an_underrun_is_reported_and_playing_goes_on(void **state)
{
    (void)state;
    pulse_listen();
    Sound *sound = rig_open(rig_config(PULSE_OUTPUT, "null", false));
    assert_int_equal(sound_wait(sound), SOUND_OK);
    pulse_await(2 * (size_t)sound_latency(sound, SOUND_OUTPUT) * CHANNELS);
    assert_int_equal(rig_play(sound, 0, 20), 1);
    rig_close(sound);
    expect_signal(pulse_take_recording(), 20);
}

static void a_lost_device_is_stuck_until_it_can_be_had_back(void **state)
{
    (void)state;
    static const float silence[FRAME_VALUES];
    Problem problem;
    Sound *sound = rig_open(rig_config(PULSE_OUTPUT, "null", false));
    rig_play(sound, 0, 2);
    pulse_kill();
    for (int frame = 0; frame < 1000 && sound_wait(sound) != SOUND_STUCK; frame++)
        sound_write(sound, silence, 1);
    assert_int_equal(sound_wait(sound), SOUND_STUCK);

    assert_false(sound_reopen(sound, RATE, FRAME, &problem));
    assert_contains(problem.text, "alsa:speaker for playback");
    rig_play(sound, 0, 2);
    assert_true(sound_is_missing(sound) && !sound_find(sound));

    pulse_start();
    pulse_listen();
    assert_true(sound_find(sound));
    sound_take_found(sound);
    assert_false(sound_is_missing(sound));
    rig_play(sound, 0, 20);
    rig_close(sound);
    expect_signal(pulse_take_recording(), 20);
}

static void a_suspended_server_is_done_without(void **state)
{
    (void)state;
    static const float silence[FRAME_VALUES];
    Problem problem;
    Process pactl;
    Sound *sound = rig_open(rig_config(PULSE_OUTPUT, "null", false));
    assert_int_equal(process_run(&pactl, ARGV("pactl", "suspend-sink", "card", "1")), 0);
    process_free(&pactl);
    SoundStatus status = SOUND_OK;
    for (int frame = 0; frame < 1000 && (status = sound_wait(sound)) == SOUND_OK; frame++)
        sound_write(sound, silence, 1);
    assert_int_equal(status, SOUND_GONE);
    assert_true(sound_drop_gone(sound, &problem));
    assert_contains(problem.text, "alsa:speaker has gone");
    rig_play(sound, 0, 2);

    /* It has no say in the gear. */
    pulse_kill();
    assert_true(sound_reopen(sound, RATE / 2, FRAME, &problem));
    rig_close(sound);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        plugins_test(a_pcm_that_takes_floats_gets_them_after_silence),
        plugins_test(a_pcm_that_takes_integers_gets_16_bits_exactly),
        plugins_test(hdmi_gets_subframes),
        plugins_test(nothing_spins_on_a_device_with_no_clock),
        plugins_test(what_cannot_be_opened_is_explained),
        plugins_test(channels_that_are_not_heard_get_a_hint),
        plugins_test(alsa_complains_into_the_problem_and_not_to_stderr),
        pulse_test(no_sample_is_lost_at_the_start_or_the_close),
        pulse_test(what_is_played_comes_back_on_the_input),
        pulse_test(an_underrun_is_reported_and_playing_goes_on),
        pulse_test(a_lost_device_is_stuck_until_it_can_be_had_back),
        pulse_test(a_suspended_server_is_done_without),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
