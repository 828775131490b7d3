/* A card whose own mixer silences it. */
#include "rig.h"

#define amixer(...) expect_quiet(ARGV("amixer", "-c", "Usb", __VA_ARGS__))

/* The command that the hint gives, or NULL if there is no hint. */
static const char *mixer_advice(const char *fault)
{
    const cJSON *hints = json_at(rtm_json("status", "--json"), "hints");
    const cJSON *hint = NULL;
    cJSON_ArrayForEach (hint, hints) {
        if (!strstr(hint->valuestring, "amixer"))
            continue;
        assert_contains(hint->valuestring, fault);
        return strstr(hint->valuestring, "amixer");
    }
    return NULL;
}

static void assert_advice_mends(const char *fault)
{
    const char *advice = mixer_advice(fault);
    assert_non_null(advice);
    expect_quiet(ARGV("sh", "-c", advice));
    assert_null(mixer_advice(""));
}

static void a_silent_mixer_is_named_and_left_alone(void **state)
{
    (void)state;
    Process daemon;
    usb_card_plug((UsbModel){0});
    amixer("set", "PCM", "mute");
    daemon_start(&daemon, ARGV("--output", USB_DEVICE));
    assert_contains(daemon.err.text, "PCM muted");
    assert_contains(rtm_ok("status"), "amixer -c Usb set 'PCM',0 unmute");
    assert_contains(amixer("get", "PCM"), "[off]");
    assert_advice_mends("PCM muted");

    amixer("set", "PCM", "1");
    assert_null(mixer_advice(""));
    amixer("set", "PCM", "0");
    assert_advice_mends("PCM at zero");

    for (unsigned naps = 0; stream_is_open(USB_PLAYBACK);)
        nap_for("rtmd to idle", &naps);
    amixer("set", "PCM", "0", "mute");
    assert_advice_mends("PCM muted");
    daemon_stop(&daemon);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        card_test(a_silent_mixer_is_named_and_left_alone),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
