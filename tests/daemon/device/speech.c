/* Real speech through the whole of rtm and a sound server, both ways, with no sample lost. */
#include "pulse.h"

#include "support/daemon.h"
#include "support/scratch.h"
#include "support/test.h"

#define RTM_PROGRAM (BUILD_DIR "/clients/cli/rtm")

static void run(const char *const argv[])
{
    Process process;
    if (process_run(&process, argv) != 0)
        fail_test("%s failed: %s", argv[0], process.err.text);
    process_free(&process);
}

/* Writes speech.wav and speech.raw. The channels differ, so that a swap would show. */
static Clip make_speech(void)
{
    run(ARGV("espeak-ng", "-w", "voice.wav", "Admitted work gets its time, in every frame."));
    run(ARGV("sox", "-D", "voice.wav", "-b", "16", "speech.wav", "rate", "48000", "remix", "1v0.8",
             "1v-0.5"));
    run(ARGV("sox", "speech.wav", "speech.raw"));
    size_t bytes = 0;
    int16_t *values = (int16_t *)scratch_read("speech.raw", &bytes);
    Clip speech = {values, bytes / sizeof *values};
    assert_true(clip_trim(speech).count > 2 * 48000);
    return speech;
}

static void what_is_played_reaches_the_card(void **state)
{
    (void)state;
    Clip speech = make_speech();
    Process daemon;
    pulse_listen();
    daemon_start(&daemon, ARGV("--output", PULSE_OUTPUT));
    run(ARGV(RTM_PROGRAM, "play", "speech.wav"));
    daemon_stop(&daemon);

    Clip heard = pulse_take_recording();
    clip_expect(heard, speech);
    free(heard.values);
    free(speech.values);
}

static Clip skip_wav_header(Clip wav)
{
    const char *data = memmem(wav.values, wav.count * sizeof *wav.values, "data", 4);
    if (!data)
        fail_test("the recording is not a WAV file");
    size_t header = (size_t)(data + 8 - (const char *)wav.values) / sizeof *wav.values;
    return (Clip){wav.values + header, wav.count - header};
}

static void what_the_card_hears_is_recorded(void **state)
{
    (void)state;
    Clip speech = make_speech();
    Process daemon;
    daemon_start(&daemon, ARGV("--input", PULSE_INPUT));
    pulse_listen_with(ARGV("sh", "-c", "exec \"$0\" record - --format s16 >heard", RTM_PROGRAM));
    pulse_play("speech.raw");
    Clip heard = pulse_take_recording();
    daemon_stop(&daemon);

    clip_expect(skip_wav_header(heard), speech);
    free(heard.values);
    free(speech.values);
}

static void a_stuck_card_is_reset_with_the_dsp(void **state)
{
    (void)state;
    Process daemon;
    Process status;
    daemon_start(&daemon, ARGV("--output", PULSE_OUTPUT));
    run(ARGV(RTM_PROGRAM, "install", SOURCE_DIR "/examples/headphones.json"));
    pulse_kill();
    process_await(&daemon, "resetting the DSP and the sound device");
    /* A change is answered only by a DSP that is running again. */
    run(ARGV(RTM_PROGRAM, "volume", "mute"));
    assert_int_equal(process_run(&status, ARGV(RTM_PROGRAM, "status")), 0);
    assert_contains(status.out.text, " 1 reset");
    assert_contains(strstr(status.out.text, "headphones"), " active");
    process_free(&status);
    daemon_stop(&daemon);
    pulse_start();
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        pulse_test(what_is_played_reaches_the_card),
        pulse_test(what_the_card_hears_is_recorded),
        pulse_test(a_stuck_card_is_reset_with_the_dsp),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
