/* The examples do what they say. */
#include "clip.h"
#include "harness.h"

#include <math.h>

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

int main(void)
{
    const struct CMUnitTest tests[] = {
        cli_test(the_player_plays_a_filtered_sawtooth),
        cli_test(the_tremolo_swells_and_fades),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
