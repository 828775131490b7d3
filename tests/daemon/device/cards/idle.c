/* With nothing to play, rtmd gives up the card, and takes it back for the next stream. */
#include "rig.h"

static DSPDeviceInfo start_and_idle(void)
{
    rig_start("--output", LOOP_OUTPUT);
    stream_await_running(LOOP_PLAYBACK);
    for (unsigned naps = 0; stream_is_open(LOOP_PLAYBACK);)
        nap_for("rtmd to close the card", &naps);
    DSPDeviceInfo info = rig_info();
    assert_true(info.idle);
    return info;
}

static void nothing_wakes_and_the_next_stream_is_whole(void **state)
{
    (void)state;
    DSPDeviceInfo info = start_and_idle();
    assert_int_equal(rig_usage_in_a_second(&info).switches, 0);

    far_end_listen((Cable){0});
    assert_noise_is_heard(32);
    assert_undisturbed();
}

static void a_card_that_has_become_busy_is_taken_once_it_is_free(void **state)
{
    (void)state;
    start_and_idle();
    Clip silence = clip_silence(2, 4800);
    far_end_play((Cable){.format = &format_s16}, &silence);
    rig_keep_busy();
    assert_contains(rig_await(kdspSoundErrorMessage), "busy");

    far_end_await_played();
    far_end_listen((Cable){.format = &format_s16});
    stream_await_running(LOOP_PLAYBACK);
    rtm_ok("remove", "hum");
    assert_noise_is_heard(16);
    clip_free(&silence);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        card_test(nothing_wakes_and_the_next_stream_is_whole),
        card_test(a_card_that_has_become_busy_is_taken_once_it_is_free),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
