/* The examples do what they say. */
#include "support/clip.h"
#include "support/harness.h"

#include <math.h>
#include <unistd.h>

#define PLAYER_PROGRAM (BUILD_DIR "/examples/player")

static void the_player_plays_a_filtered_sawtooth(void **state)
{
    (void)state;
    assert_contains(expect_exit(1, ARGV(PLAYER_PROGRAM))->err.text, "rtmd");
    live_start(ARGV("--output", "file:live.wav"));
    expect_quiet(ARGV(PLAYER_PROGRAM));
    live_stop();

    Clip heard = clip_read("live.wav");
    clip_trim(&heard);
    assert_in_range(heard.length, 24000, 24240);
    double peak = 0;
    double steepest = 0;
    for (size_t i = 1; i < 24000; i++) {
        peak = fmax(peak, heard.samples[2 * i]);
        steepest = fmax(steepest, fabs(heard.samples[2 * i] - heard.samples[2 * i - 2]));
    }
    assert_true(peak > 0.15);
    assert_true(steepest < 0.04); /* a tenth of the sawtooth's own jump */
    clip_free(&heard);
}

static void the_filter_runs_a_pipe_through_a_task(void **state)
{
    (void)state;
    static float in[2 * 24100]; /* more than its block, and not whole frames */
    for (size_t i = 0; i < sizeof in / sizeof *in; i++)
        in[i] = (float)(i % 101 + 1) / 128;
    scratch_write_bytes("in.raw", in, sizeof in);
    scratch_write("t.json", "{\"modules\": [{\"use\": \"gain\", \"set\": {\"invert\": true}}]}");
    expect_quiet(
        ARGV("sh", "-c", "\"$0\" t.json <in.raw >out.raw", (BUILD_DIR "/examples/filter")));

    size_t bytes = 0;
    float *out = (float *)scratch_read("out.raw", &bytes);
    assert_int_equal(bytes, sizeof in);
    for (size_t i = 0; i < sizeof in / sizeof *in; i++)
        assert_true(out[i] == -in[i]);
    free(out);
}

static void the_levels_are_those_of_the_mix(void **state)
{
    (void)state;
    Process levels;
    scratch_write("t.json",
                  "{\"at\": \"play\", \"modules\": [{\"use\": \"tone\", \"set\": {\"db\": -12}}]}");
    DSPDevice *device = live_start(ARGV("--clock", "stepped"));
    rtm_ok("install", "t.json");
    process_start(&levels, ARGV((BUILD_DIR "/examples/levels")));
    process_await(&levels, "Peak");
    assert_call(DSPStepFrames(device, 60));
    process_await(&levels, "  -12.0 dB  -12.0 dB\n");
    assert_int_equal(process_finish(&levels), 0);
    process_free(&levels);
}

static void the_tremolo_swells_and_fades(void **state)
{
    (void)state;
    Clip wanted = clip_noise(1, 24000);
    clip_write(&wanted, "in.wav");
    scratch_write("t.json",
                  "{\"modules\": [{\"use\": \"tremolo\", \"set\": {\"freq\": 6, \"depth\": 1}}]}");
    setenv("RTM_MODULE_PATH", BUILD_DIR "/examples", 1);
    rtm_ok("render", "t.json", "in.wav", "out.wav");
    for (size_t i = 0; i < wanted.length; i++)
        wanted.samples[i] *= (1 + cos(2 * M_PI * 6 * (double)i / 48000)) / 2;
    Clip out = clip_read("out.wav");
    assert_true(clip_error_db(&out, &wanted) < -100);
    clip_free(&wanted);
    clip_free(&out);
}

/* Of the last quarter of a tenth of a second. */
static double settled_peak(const Clip *clip, size_t tenth)
{
    double peak = 0;
    for (size_t i = 4800 * tenth + 3600; i < 4800 * (tenth + 1); i++)
        peak = fmax(peak, fabs(clip->samples[i]));
    return peak;
}

static void the_fir_is_switched_by_mail(void **state)
{
    (void)state;
    static const struct {
        const char *word;
        double peak;
    } steps[] = {{"low", 1}, {"high", 0}, {"flat", 1}, {"mute", 0}, {"unmute", 1}};
    Process console;
    scratch_write("hum.json", "{\"at\": \"play\", \"modules\": [{\"use\": \"tone\", \"set\": "
                              "{\"freq\": 100, \"db\": 0}}]}");
    DSPDevice *device =
        live_start(ARGV("--clock", "stepped", "--channels", "1", "--output", "file:live.wav"));
    rtm_ok("install", "hum.json");
    process_start(&console, ARGV((BUILD_DIR "/examples/switched_fir/console"),
                                 (BUILD_DIR "/examples/switched_fir/switched_fir.so")));
    for (size_t i = 0; i < 5; i++) {
        char text[32];
        snprintf(text, sizeof text, "sent %s\n", steps[i].word);
        process_feed(&console, text + 5, strlen(text + 5));
        process_await(&console, text);
        assert_call(DSPStepFrames(device, 20));
        snprintf(text, sizeof text, "obeyed in frame %zu\n", 20 * i);
        process_await(&console, text);
    }
    assert_int_equal(process_finish(&console), 0);
    process_free(&console);
    live_stop();
    Clip heard = clip_read("live.wav");
    for (size_t i = 0; i < 5; i++)
        assert_true(fabs(settled_peak(&heard, i) - steps[i].peak) < 0.01);
    clip_free(&heard);
}

static double channel_peak(const Clip *clip, size_t channel)
{
    double peak = 0;
    for (size_t i = clip->length / 2; i < clip->length * 3 / 4; i++)
        peak = fmax(peak, fabs(clip->samples[i * clip->channels + channel]));
    return peak;
}

/* At 500 Hz the reflection is a quarter of a cycle late, and at 8 kHz four whole ones. */
static void the_speaker_corrects_and_splits(void **state)
{
    (void)state;
    if (access(BUILD_DIR "/modules/convolver.so", F_OK) != 0)
        skip();
    Clip in = clip_silence(4, 48000);
    for (size_t i = 0; i < in.length; i++) {
        in.samples[4 * i] = 0.5 * cos(2 * M_PI * 500 * (double)i / 48000);
        in.samples[4 * i + 1] = 0.5 * cos(2 * M_PI * 7999 * (double)i / 48000);
    }
    clip_write(&in, "in.wav");
    rtm_ok("render", (SOURCE_DIR "/examples/speaker/speaker.json"), "in.wav", "out.wav");
    Clip out = clip_read("out.wav");
    assert_true(fabs(channel_peak(&out, 0) - 0.5 / hypot(1, 0.25)) < 0.005);
    assert_true(fabs(channel_peak(&out, 3) - 0.5 / 1.25 * pow(10, -3.0 / 20)) < 0.005);
    assert_true(channel_peak(&out, 1) < 0.002 && channel_peak(&out, 2) < 0.002);
    clip_free(&in);
    clip_free(&out);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cli_test(the_player_plays_a_filtered_sawtooth),
        cli_test(the_tremolo_swells_and_fades),
        cli_test(the_fir_is_switched_by_mail),
        cli_test(the_filter_runs_a_pipe_through_a_task),
        cli_test(the_levels_are_those_of_the_mix),
        cli_test(the_speaker_corrects_and_splits),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
