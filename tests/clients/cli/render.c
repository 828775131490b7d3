/* What `rtm render` makes of the sound. */
#include "support/clip.h"
#include "support/harness.h"

#include <math.h>

static void assert_unchanged(const char *in, const char *out, int format)
{
    rtm_ok("render", "empty.json", in, out);
    assert_same_sound(out, in);
    Clip clip = clip_read(out);
    assert_int_equal(clip.format, format);
    clip_free(&clip);
}

static void an_empty_chain_returns_every_16_bit_value(void **state)
{
    (void)state;
    Clip clip = clip_silence(1, 65536);
    clip.format = WAV_16;
    for (size_t i = 0; i < clip.length; i++)
        clip.samples[i] = ((double)i - 32768) / 32768;
    clip_write(&clip, "in.wav");
    assert_unchanged("in.wav", "out.wav", WAV_16);
    Clip out = clip_read("out.wav");
    assert_clips_equal(&out, &clip);
    clip_free(&clip);
    clip_free(&out);
}

static void the_sample_format_is_kept(void **state)
{
    (void)state;
    static const int encodings[] = {SF_FORMAT_PCM_U8, SF_FORMAT_PCM_24, SF_FORMAT_PCM_32,
                                    SF_FORMAT_FLOAT,  SF_FORMAT_DOUBLE, SF_FORMAT_ULAW,
                                    SF_FORMAT_ALAW};
    for (size_t i = 0; i < sizeof encodings / sizeof *encodings; i++) {
        noise_write("in.wav", 3, 1002, SF_FORMAT_WAV | encodings[i]);
        assert_unchanged("in.wav", "out.wav", SF_FORMAT_WAV | encodings[i]);
    }
}

static void the_extension_chooses_the_container(void **state)
{
    (void)state;
    noise_write("in.wav", 2, 1000, WAV_16);
    assert_unchanged("in.wav", "out.FLAC", SF_FORMAT_FLAC | SF_FORMAT_PCM_16);
    assert_unchanged("out.FLAC", "out.aiff", SF_FORMAT_AIFF | SF_FORMAT_PCM_16);
    assert_unchanged("out.aiff", "out", WAV_16);
    noise_write("in.ogg", 2, 1000, SF_FORMAT_OGG | SF_FORMAT_VORBIS);
    assert_unchanged("in.ogg", "out.wav", WAV_FLOAT);
    rtm_warns("24 bits", "render", "empty.json", "out.wav", "out.flac");
    rtm_fails(2, "cannot hold", "render", "empty.json", "in.wav", "x.flac", "--format", "f32");
}

static void any_length_and_channel_count_survives(void **state)
{
    (void)state;
    static const size_t shapes[][2] = {{1, 0},     {1, 1},      {2, 240},  {2, 65520},
                                       {2, 65521}, {5, 100003}, {64, 9000}};
    for (size_t i = 0; i < sizeof shapes / sizeof *shapes; i++) {
        noise_write("in.wav", shapes[i][0], shapes[i][1], WAV_FLOAT);
        assert_unchanged("in.wav", "out.wav", WAV_FLOAT);
    }
    rtm_ok("render", "empty.json", "in.wav", "out.wav", "--frame", "8192");
    assert_same_sound("out.wav", "in.wav");
}

static void integers_are_rounded_and_clamped(void **state)
{
    (void)state;
    double given[] = {1.5, -1.5, 1, -1, 0.6 / 32768, -0.6 / 32768, 0.4 / 32768};
    double wanted[] = {32767. / 32768, -1, 32767. / 32768, -1, 1. / 32768, -1. / 32768, 0};
    clip_write(&(Clip){48000, WAV_FLOAT, 1, 7, given}, "in.wav");
    rtm_warns("2 samples clipped", "render", "empty.json", "in.wav", "out.wav", "--format", "s16");
    Clip out = clip_read("out.wav");
    assert_int_equal(out.format, WAV_16);
    assert_clips_equal(&out, &(Clip){48000, WAV_16, 1, 7, wanted});
    clip_free(&out);

    rtm_warns("2 samples clipped", "render", "empty.json", "in.wav", "out.wav", "--format", "s32");
    out = clip_read("out.wav");
    assert_true(out.samples[0] == 1 - 0x1p-31 && out.samples[1] == -1);
    clip_free(&out);
    assert_unchanged("in.wav", "out.wav", WAV_FLOAT);
}

static void samples_that_are_not_finite_become_silence(void **state)
{
    (void)state;
    double given[] = {0.5, NAN, INFINITY, -0.5};
    double wanted[] = {0.5, 0, 0, -0.5};
    clip_write(&(Clip){48000, WAV_FLOAT, 1, 4, given}, "in.wav");
    clip_write(&(Clip){48000, WAV_FLOAT, 1, 4, wanted}, "wanted.wav");
    rtm_warns("2 samples are NaN or infinite", "render", "empty.json", "in.wav", "out.wav");
    assert_same_sound("out.wav", "wanted.wav");
}

static void latency_is_removed_and_the_tail_is_optional(void **state)
{
    (void)state;
    static const size_t lengths[] = {10, 65400, 70000};
    for (size_t i = 0; i < sizeof lengths / sizeof *lengths; i++) {
        noise_write("in.wav", 2, lengths[i], WAV_FLOAT);
        rtm_ok("render", "lag.json", "in.wav", "out.wav");
        assert_same_sound("out.wav", "in.wav");
    }
    rtm_ok("render", "lag.json", "in.wav", "out.wav", "--tail");
    Clip in = clip_read("in.wav");
    Clip out = clip_read("out.wav");
    assert_int_equal(out.length, in.length + 50);
    clip_trim(&out);
    assert_clips_equal(&out, &in);
    clip_free(&in);
    clip_free(&out);
}

#define INVERTER(POINT) \
    "{\"at\": \"" POINT "\", \"modules\": [{\"use\": \"gain\", \"set\": {\"invert\": true}}]}"

static void each_point_replaces_sums_or_listens(void **state)
{
    (void)state;
    static const struct {
        const char *task;
        double factor;
    } cases[] = {{INVERTER("input"), 1}, {INVERTER("preprocess"), -1},  {INVERTER("record"), 1},
                 {INVERTER("play"), 0},  {INVERTER("postprocess"), -1}, {INVERTER("output"), 1}};
    noise_write("in.wav", 2, 500, WAV_FLOAT);
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        scratch_write("t.json", cases[i].task);
        const Process *run = expect_exit(0, RTM_ARGV("render", "t.json", "in.wav", "out.wav"));
        assert_int_equal(strstr(run->err.text, "only listens") != NULL, cases[i].factor > 0);
        Clip wanted = clip_read("in.wav");
        Clip out = clip_read("out.wav");
        for (size_t n = 0; n < 2 * wanted.length; n++)
            wanted.samples[n] *= cases[i].factor;
        assert_clips_equal(&out, &wanted);
        clip_free(&wanted);
        clip_free(&out);
    }
}

static void a_generator_sums_into_the_input(void **state)
{
    (void)state;
    Clip wanted = clip_noise(1, 2000);
    clip_write(&wanted, "in.wav");
    scratch_write("t.json", "{\"at\": \"play\", \"modules\": [{\"use\": \"tone\"}]}");
    rtm_ok("render", "t.json", "in.wav", "out.wav");
    for (size_t i = 0; i < wanted.length; i++)
        wanted.samples[i] += 0.1 * sin(2 * M_PI * (double)i / 48);
    Clip out = clip_read("out.wav");
    assert_true(clip_error_db(&out, &wanted) < -120);
    clip_free(&wanted);
    clip_free(&out);
}

static void modules_run_at_the_files_rate(void **state)
{
    (void)state;
    Clip clip = clip_noise(1, 100);
    clip.rate = 44100;
    clip_write(&clip, "in.wav");
    rtm_warns("rate=44100 ", "render", "echo.json", "in.wav", "out.wav", "--rate", "44100");
    rtm_warns("rate=48000 ", "render", "echo.json", "in.wav", "out.wav", "--rate", "48000");
    clip.rate = 1234;
    clip_write(&clip, "in.wav");
    rtm_warns("rate=1234 ", "render", "echo.json", "in.wav", "out.wav");
    clip.rate = 768000;
    clip_write(&clip, "in.wav");
    rtm_warns("rate=768000 ", "render", "echo.json", "in.wav", "out.wav");
    assert_unchanged("in.wav", "out.wav", WAV_FLOAT);
    clip_free(&clip);
}

/* `weights` has a row for each channel of OUT, with the share of each of IN's two. */
static void assert_mixed(const char *path, const double (*weights)[2], size_t channels)
{
    Clip in = clip_read("in.wav");
    Clip out = clip_read(path);
    Clip wanted = clip_silence(channels, in.length);
    for (size_t i = 0; i < in.length; i++)
        for (size_t c = 0; c < channels; c++)
            wanted.samples[i * channels + c] =
                weights[c][0] * in.samples[2 * i] + weights[c][1] * in.samples[2 * i + 1];
    assert_clips_equal(&out, &wanted);
    clip_free(&in);
    clip_free(&out);
    clip_free(&wanted);
}

static void the_task_decides_the_channels_of_the_output(void **state)
{
    (void)state;
    noise_write("in.wav", 2, 70000, WAV_FLOAT);
    scratch_write("mono.json", "{\"modules\": [{\"use\": \"mixer\", \"set\": {\"outputs\": 1}}]}");
    rtm_ok("render", "mono.json", "in.wav", "out.wav");
    assert_mixed("out.wav", (const double[][2]){{0.5, 0.5}}, 1);
    scratch_write("rear.json", "{\"modules\": [{\"use\": \"pass\"}],"
                               " \"wires\": [[\"in\", \"pass\"], [\"pass\", \"out[2:4]\"]]}");
    rtm_ok("render", "rear.json", "in.wav", "out.wav");
    assert_mixed("out.wav", (const double[][2]){{0, 0}, {0, 0}, {1, 0}, {0, 1}}, 4);
    scratch_write("add.json", "{\"at\": \"play\", \"modules\": [{\"use\": \"mixer\", \"set\":"
                              " {\"outputs\": 3, \"routes\": [{\"to\": 1}, {\"to\": 2}]}}]}");
    rtm_ok("render", "add.json", "in.wav", "out.wav");
    assert_mixed("out.wav", (const double[][2]){{1, 0}, {1, 1}, {1, 0}}, 3);
}

/* A swell of 100 Hz that lasts a second, and starts and ends smoothly. */
static Clip swell_at(int rate)
{
    Clip clip = clip_silence(1, (size_t)rate);
    clip.rate = rate;
    for (size_t i = 0; i < clip.length; i++) {
        double seconds = (double)i / rate;
        clip.samples[i] = 0.5 * pow(sin(M_PI * seconds), 4) * sin(2 * M_PI * 100 * seconds);
    }
    return clip;
}

static void assert_converted(int from, const char *to)
{
    Clip in = swell_at(from);
    Clip wanted = swell_at((int)strtol(to, NULL, 10));
    clip_write(&in, "in.wav");
    rtm_ok("render", "lag.json", "in.wav", "out.wav", "--rate", to);
    Clip out = clip_read("out.wav");
    assert_int_equal(out.rate, wanted.rate);
    assert_int_equal(out.length, wanted.length);
    double error_db = clip_error_db(&out, &wanted);
    if (!(error_db < -120))
        fail_test("from %d to %s Hz, the error is %.1f dB", from, to, error_db);
    clip_free(&in);
    clip_free(&wanted);
    clip_free(&out);
}

static void another_rate_keeps_the_sound_and_its_timing(void **state)
{
    (void)state;
    assert_converted(44100, "48000");
    assert_converted(48000, "44100");
    assert_converted(1234, "192000");
    assert_converted(768000, "1234");
    rtm_fails(2, "in two steps", "render", "empty.json", "in.wav", "out.wav", "--rate", "100");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cli_test(an_empty_chain_returns_every_16_bit_value),
        cli_test(the_sample_format_is_kept),
        cli_test(the_extension_chooses_the_container),
        cli_test(any_length_and_channel_count_survives),
        cli_test(integers_are_rounded_and_clamped),
        cli_test(samples_that_are_not_finite_become_silence),
        cli_test(latency_is_removed_and_the_tail_is_optional),
        cli_test(each_point_replaces_sums_or_listens),
        cli_test(a_generator_sums_into_the_input),
        cli_test(the_task_decides_the_channels_of_the_output),
        cli_test(modules_run_at_the_files_rate),
        cli_test(another_rate_keeps_the_sound_and_its_timing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
