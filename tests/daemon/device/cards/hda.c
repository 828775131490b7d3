/* Plays on the emulated HDA card, whose one format is S16. hda_heard.c checks what came out. */
#include "rig.h"

#define HEARD_OUTPUT "alsa:hw:Heard"
#define HEARD_PLAYBACK "Heard/pcm0p"

/* The silence afterwards pushes the noise through qemu's own buffers. */
static void noise_play(HeardNoise seed)
{
    Clip noise = waveform_noise(2, 16, seed);
    Clip padded = clip_silence(2, 2 * noise.length);
    memcpy(padded.samples, noise.samples, 2 * noise.length * sizeof(double));
    rig_play(&padded);
    assert_stream_has(HEARD_PLAYBACK, "format", "S16_LE");
    assert_int_equal(rig_info().resets, 0);
    clip_free(&padded);
    clip_free(&noise);
}

static void hda_plays(void **state)
{
    (void)state;
    rig_start("--output", HEARD_OUTPUT);
    noise_play(HEARD_PLAIN);
    assert_undisturbed();
}

static void hda_plays_a_frame_shorter_than_any_period(void **state)
{
    (void)state;
    rig_start("--output", HEARD_OUTPUT, "--frame", "24");
    noise_play(HEARD_WITH_SHORT_FRAME);
    assert_undisturbed();
}

static void hda_plays_after_xrun_suspend_and_replug(void **state)
{
    (void)state;
    rig_start("--output", HEARD_OUTPUT);
    stream_await_running(HEARD_PLAYBACK);
    rig_cause_xrun();
    noise_play(HEARD_AFTER_XRUN);

    rig_suspend();
    noise_play(HEARD_AFTER_SUSPEND);

    rig_keep_busy();
    card_unplug("Heard");
    assert_contains(rig_await(kdspSoundErrorMessage), HEARD_OUTPUT);
    card_replug();
    stream_await_running(HEARD_PLAYBACK);
    rtm_ok("remove", "hum");
    noise_play(HEARD_AFTER_REPLUG);
}

/* On this card that is dmix, which has a long period of its own. */
static void hda_plays_through_the_default_pcm(void **state)
{
    (void)state;
    rig_start("--output", "alsa:default:Heard");
    noise_play(HEARD_THROUGH_DEFAULT);
    assert_undisturbed();
    rig_cause_xrun();
    rig_suspend();
    rig_keep_busy();
    card_unplug("Heard");
    card_replug();
    rig_await(kdspSoundBackMessage);
    rtm_ok("remove", "hum");
    noise_play(HEARD_THROUGH_DEFAULT_AGAIN);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        card_test(hda_plays),
        card_test(hda_plays_a_frame_shorter_than_any_period),
        card_test(hda_plays_after_xrun_suspend_and_replug),
        card_test(hda_plays_through_the_default_pcm),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
