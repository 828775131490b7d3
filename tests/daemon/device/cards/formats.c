/* Every sample format passes bit for bit, in both directions. */
#include "rig.h"

static void plays(void **state)
{
    const Format *format = *state;
    far_end_listen((Cable){.format = format});
    rig_start("--output", LOOP_OUTPUT);
    assert_stream_has(LOOP_PLAYBACK, "format", format->name);
    assert_noise_is_heard(format->bits);
    assert_undisturbed();
}

static void captures(void **state)
{
    const Format *format = *state;
    Clip noise = waveform_noise(2, format->bits, 0);
    far_end_play((Cable){.format = format}, &noise);
    rig_start("--input", LOOP_INPUT);
    assert_stream_has(LOOP_CAPTURE, "format", format->name);
    Clip recorded = rig_record_far_end();
    assert_clips_equal(&recorded, &noise);
    assert_undisturbed();
    clip_free(&recorded);
    clip_free(&noise);
}

static void float_is_chosen_where_all_are_offered(void **state)
{
    (void)state;
    rig_start("--output", LOOP_OUTPUT, "--input", "alsa:hw:Other,1");
    assert_stream_has(LOOP_PLAYBACK, "format", "FLOAT_LE");
    assert_stream_has("Other/pcm1c", "format", "FLOAT_LE");
}

#define format_test(TEST, FORMAT)                                                      \
    {                                                                                  \
#TEST "_" #FORMAT, TEST, harness_setup, rig_teardown, (void *)&format_##FORMAT \
    }

int main(void)
{
    const struct CMUnitTest tests[] = {
        format_test(plays, float),
        format_test(plays, s32),
        format_test(plays, s24_packed),
        format_test(plays, s24),
        format_test(plays, s16),
        format_test(captures, float),
        format_test(captures, s32),
        format_test(captures, s24_packed),
        format_test(captures, s24),
        format_test(captures, s16),
        card_test(float_is_chosen_where_all_are_offered),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
