/* Other programs' WAV files, from the folder $RTM_SAMPLES/wav. They are those of SciPy's
 * scipy/io/tests/data, and are not part of this project. */
#include "support/clip.h"
#include "support/harness.h"

#include <glob.h>
#include <math.h>
#include <stdio.h>

enum {
    MESON_SKIPPED = 77,
};

static glob_t samples;

static bool is_too_wide(const char *path)
{
    static const char *const widths[] = {"-36bit.", "-45bit.", "-53bit.", "-64bit."};
    for (size_t i = 0; i < sizeof widths / sizeof *widths; i++)
        if (strstr(path, widths[i]))
            return true;
    return false;
}

/* The engine works in float32, which rounds 32-bit integers and doubles. */
static void assert_rendered(const char *path)
{
    rtm_ok("render", "empty.json", path, "out.wav");
    Clip in = clip_read(path);
    Clip out = clip_read("out.wav");
    assert_int_equal(out.format & SF_FORMAT_SUBMASK, in.format & SF_FORMAT_SUBMASK);
    for (size_t i = 0; i < in.channels * in.length; i++)
        in.samples[i] = (float)in.samples[i];
    assert_clips_equal(&out, &in);
    clip_free(&in);
    clip_free(&out);
}

static void each_renders_or_is_refused_by_name(void **state)
{
    (void)state;
    for (size_t i = 0; i < samples.gl_pathc; i++) {
        const char *path = samples.gl_pathv[i];
        print_message("%s\n", path);
        if (is_too_wide(path))
            rtm_fails(2, "-bit integer samples", "render", "empty.json", path, "out.wav");
        else
            assert_rendered(path);
    }
}

static void assert_duration_kept(const char *path)
{
    rtm_ok("render", "empty.json", path, "out.wav", "--rate", "32000", "--format", "f32");
    Clip in = clip_read(path);
    Clip out = clip_read("out.wav");
    assert_int_equal(out.length, lround((double)in.length * 32000 / in.rate));
    clip_free(&in);
    clip_free(&out);
}

static void each_plays_and_renders_at_another_rate(void **state)
{
    (void)state;
    live_start(NULL);
    for (size_t i = 0; i < samples.gl_pathc; i++) {
        const char *path = samples.gl_pathv[i];
        if (is_too_wide(path))
            continue;
        expect_exit(0, RTM_ARGV("play", path));
        assert_duration_kept(path);
    }
}

static bool samples_find(void)
{
    char pattern[4096];
    const char *given = getenv("RTM_SAMPLES");
    char *folder = given ? realpath(given, NULL) : NULL;
    snprintf(pattern, sizeof pattern, "%s/wav/*.wav", folder ? folder : "");
    bool found = folder && glob(pattern, 0, NULL, &samples) == 0;
    free(folder);
    return found;
}

int main(void)
{
    if (!samples_find()) {
        puts("Skipped: set RTM_SAMPLES to a folder that holds wav/*.wav.");
        return MESON_SKIPPED;
    }
    const struct CMUnitTest tests[] = {
        cli_test(each_renders_or_is_refused_by_name),
        cli_test(each_plays_and_renders_at_another_rate),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
