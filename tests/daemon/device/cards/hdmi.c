/* HDMI's names. qemu has no such card, so others are given ALSA's own files for those that do. */
#include "rig.h"

#include "device/alsa/pcm_names.h"

#include <stdio.h>

#define LOOP_CONFIG "/usr/share/alsa/cards/Loopback.conf"

enum {
    HEARD_NUMBER = 4
};

static int pi_setup(void **state)
{
    if (harness_setup(state) != 0 || rename(LOOP_CONFIG, LOOP_CONFIG ".kept") != 0)
        return -1;
    scratch_write(LOOP_CONFIG, "<confdir:cards/vc4-hdmi.conf>\n"
                               "Loopback.pcm.hdmi.0 cards.vc4-hdmi.pcm.hdmi.0\n");
    return 0;
}

static int pi_teardown(void **state)
{
    return rename(LOOP_CONFIG ".kept", LOOP_CONFIG) | rig_teardown(state);
}

static void hda_numbers_its_hdmi_from_zero(void **state)
{
    (void)state;
    const int devices[] = {3, 7, 8, 9, 10};
    for (int i = 0; i < 5; i++)
        assert_int_equal(pcm_name_hdmi(HEARD_NUMBER, devices[i]), i);
    assert_int_equal(pcm_name_hdmi(HEARD_NUMBER, 0), -1);
    assert_int_equal(pcm_name_hdmi(HEARD_NUMBER, 1), -1);
}

static void a_name_leads_through_plugins_to_its_card(void **state)
{
    (void)state;
    assert_int_equal(pcm_name_card("hdmi:Heard,1", true), HEARD_NUMBER);
    assert_int_equal(pcm_name_card("plughw:Heard", true), HEARD_NUMBER);
    assert_int_equal(pcm_name_card("default:Heard", true), HEARD_NUMBER);
    assert_int_equal(pcm_name_card("default:Heard", false), HEARD_NUMBER);
    assert_int_equal(pcm_name_card("hw:Absent", true), -1);
    assert_int_equal(pcm_name_card("null", true), -1);
}

static void a_pi_is_listed_and_explained_by_its_hdmi_name(void **state)
{
    (void)state;
    const char *listing = rtm_ok("devices");
    assert_contains(listing, "alsa:hdmi:Loop,0 ");
    assert_contains(listing, "alsa:hw:Loop,1 ");
    assert_contains(listing, "alsa:hw:Heard,0 ");

    /* As on a Pi, hw: then offers one format, which rtmd does not write. */
    far_end_listen((Cable){.format = &(Format){"S16_BE", 16, 2, false}});
    const char *text = expect_exit(1, ARGV(RTMD_PROGRAM, "--output", LOOP_OUTPUT))->err.text;
    assert_contains(text, "this is HDMI, whose name is alsa:hdmi:Loop,0;");
    assert_contains(text, "; alsa:hdmi:Other,0;");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        card_test(hda_numbers_its_hdmi_from_zero),
        card_test(a_name_leads_through_plugins_to_its_card),
        cmocka_unit_test_setup_teardown(a_pi_is_listed_and_explained_by_its_hdmi_name, pi_setup,
                                        pi_teardown),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
