/* The mix takes its layout from the card's channel map. */
#include "rig.h"

enum {
    WAV_CENTRE = 2,
    ALSA_CENTRE = 4,
};

static void assert_layouts(const char *output, const char *input)
{
    const cJSON *status = rtm_json("status", "--json");
    assert_json_text(status, "layout", output);
    assert_json_text(status, "input_layout", input);
}

static Clip centre_of_six(size_t centre)
{
    Clip noise = waveform_noise(1, 16, 0);
    Clip clip = clip_silence(6, noise.length);
    for (size_t i = 0; i < noise.length; i++)
        clip.samples[6 * i + centre] = noise.samples[i];
    clip_free(&noise);
    return clip;
}

static void centre_play(void)
{
    Clip clip = centre_of_six(WAV_CENTRE);
    rig_play(&clip);
    clip_free(&clip);
}

static void assert_is_centre(Clip heard, size_t centre)
{
    Clip expected = centre_of_six(centre);
    assert_clips_equal(&heard, &expected);
    clip_free(&expected);
    clip_free(&heard);
}

static void usb_has_the_order_of_wav(void **state)
{
    (void)state;
    usb_card_plug((UsbModel){.channels = 6});
    rig_start("--output", USB_DEVICE, "--input", USB_DEVICE, "--channels", "6");
    assert_layouts("5.1", "FL,FR,NA,NA,NA,NA");
    centre_play();
    assert_is_centre(usb_card_heard(), WAV_CENTRE);
}

static void assert_has_the_order_of_alsa(const char *output)
{
    far_end_listen((Cable){.channels = 6});
    rig_start("--output", output, "--input", "alsa:hw:Other,1", "--channels", "6");
    assert_layouts("FL,FR,RL,RR,FC,LFE", "none");
    centre_play();
    assert_is_centre(far_end_heard(), ALSA_CENTRE);
}

static void a_card_with_no_map_has_the_order_of_alsa(void **state)
{
    (void)state;
    assert_has_the_order_of_alsa(LOOP_OUTPUT);
}

static void a_map_in_the_order_of_alsa_is_obeyed(void **state)
{
    (void)state;
    scratch_write(".asoundrc",
                  "pcm.mapped { type hw; card Loop; chmap [ \"FL,FR,RL,RR,FC,LFE\" ] }");
    assert_has_the_order_of_alsa("alsa:mapped");
}

static void a_stereo_card_under_six_channels_gets_the_centre_on_both_sides(void **state)
{
    (void)state;
    usb_card_plug((UsbModel){0});
    rig_start("--output", USB_DEVICE, "--channels", "6");
    assert_json_text(rtm_json("status", "--json"), "layout", "FL,FR,NA,NA,NA,NA");
    Clip centre = centre_of_six(WAV_CENTRE);
    clip_write(&centre, "centre.wav");
    rtm_warns("LFE", "play", "centre.wav");
    clip_free(&centre);
    Clip heard = usb_card_heard();
    for (size_t i = 0; i < heard.length; i++)
        assert_true(heard.samples[2 * i] == heard.samples[2 * i + 1]);
    clip_free(&heard);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        card_test(usb_has_the_order_of_wav),
        card_test(a_card_with_no_map_has_the_order_of_alsa),
        card_test(a_map_in_the_order_of_alsa_is_obeyed),
        card_test(a_stereo_card_under_six_channels_gets_the_centre_on_both_sides),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
