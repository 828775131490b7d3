/* The control Master, through ALSA's simple mixer as alsamixer and MPD use it, and through amixer.
 */
#include "setting.h"

#include <math.h>

static DSPDevice *device;
static snd_mixer_t *mixer;

static snd_mixer_elem_t *master_open(double attenuation)
{
    device = setting_start(false);
    assert_call(StdSndSetOutputAttenuation(device, attenuation));
    assert_int_equal(snd_mixer_open(&mixer, 0), 0);
    assert_int_equal(snd_mixer_attach(mixer, "rtm"), 0);
    assert_int_equal(snd_mixer_selem_register(mixer, NULL, NULL), 0);
    assert_int_equal(snd_mixer_load(mixer), 0);
    assert_int_equal(snd_mixer_get_count(mixer), 1);
    assert_string_equal(snd_mixer_selem_get_name(snd_mixer_first_elem(mixer)), "Master");
    return snd_mixer_first_elem(mixer);
}

static void assert_rtmd_has(double attenuation, bool mute)
{
    double actual = 0;
    bool muted = false;
    assert_call(StdSndGetOutputAttenuation(device, &actual));
    assert_call(StdSndGetOutputMute(device, &muted));
    if (fabs(actual - attenuation) > 1e-9 || muted != mute)
        fail_test("rtmd is at -%g dB, %s", actual, muted ? "muted" : "not muted");
}

static void assert_mixer_has(snd_mixer_elem_t *master, long hundredths_db, int on)
{
    long level = 0;
    int switched = 0;
    assert_int_equal(snd_mixer_selem_get_playback_dB(master, SND_MIXER_SCHN_MONO, &level), 0);
    assert_int_equal(snd_mixer_selem_get_playback_switch(master, SND_MIXER_SCHN_MONO, &switched),
                     0);
    assert_int_equal(level, hundredths_db);
    assert_int_equal(switched, on);
}

static void master_sets_the_volume_and_the_mute(void **state)
{
    (void)state;
    snd_mixer_elem_t *master = master_open(20);
    assert_mixer_has(master, -2000, 1);
    for (const long *level = (const long[]){-12000, -630, 0, 1}; *level <= 0; level++) {
        assert_int_equal(snd_mixer_selem_set_playback_dB_all(master, *level, 0), 0);
        assert_rtmd_has((double)-*level / 100, false);
    }
    assert_int_equal(snd_mixer_selem_set_playback_switch_all(master, 0), 0);
    assert_rtmd_has(0, true);
    snd_mixer_close(mixer);
}

static void a_change_elsewhere_is_an_event(void **state)
{
    (void)state;
    snd_mixer_elem_t *master = master_open(0);
    rtm_ok("volume", "-33");
    assert_int_equal(snd_mixer_wait(mixer, 60000), 0);
    assert_int_equal(snd_mixer_handle_events(mixer), 1);
    assert_mixer_has(master, -3300, 1);
    rtm_ok("volume", "mute");
    assert_int_equal(snd_mixer_wait(mixer, 60000), 0);
    assert_int_equal(snd_mixer_handle_events(mixer), 1);
    assert_mixer_has(master, -3300, 0);
    /* It is back at the level of the last event, but the mixer has set another since. */
    assert_int_equal(snd_mixer_selem_set_playback_dB_all(master, -1000, 0), 0);
    rtm_ok("volume", "-33");
    assert_int_equal(snd_mixer_wait(mixer, 60000), 0);
    assert_int_equal(snd_mixer_handle_events(mixer), 1);
    assert_mixer_has(master, -3300, 0);
    snd_mixer_close(mixer);
}

/* ALSA's mixer polls the bare descriptor, so a lost connection must not stay in it. */
static void it_waits_for_a_restart_without_spinning(void **state)
{
    (void)state;
    struct pollfd source;
    snd_mixer_elem_t *master = master_open(20);
    assert_int_equal(snd_mixer_poll_descriptors(mixer, &source, 1), 1);
    live_stop();
    int wakes = 0;
    for (; wakes < 10 && poll(&source, 1, 0) > 0; wakes++)
        assert_int_equal(snd_mixer_handle_events(mixer), 0);
    assert_in_range(wakes, 1, 9);
    assert_int_equal(snd_mixer_selem_set_playback_dB_all(master, 0, 0), -ENODEV);

    device = setting_start(false);
    assert_int_equal(poll(&source, 1, 60000), 1);
    assert_int_equal(snd_mixer_handle_events(mixer), 1);
    assert_mixer_has(master, -2000, 1);
    assert_int_equal(snd_mixer_selem_set_playback_dB_all(master, -3000, 0), 0);
    assert_rtmd_has(30, false);
    snd_mixer_close(mixer);
}

/* Some programs read one event for each time that poll wakes. */
static void poll_wakes_until_each_event_is_read(void **state)
{
    (void)state;
    snd_ctl_t *ctl = NULL;
    snd_ctl_event_t *event = NULL;
    device = setting_start(false);
    assert_int_equal(snd_ctl_open(&ctl, "rtm", SND_CTL_NONBLOCK), 0);
    assert_int_equal(snd_ctl_event_malloc(&event), 0);
    assert_int_equal(snd_ctl_subscribe_events(ctl, 1), 0);
    assert_call(DSPCall(device, "sound.set", "{\"attenuation_db\": 9, \"mute\": true}", NULL));
    for (unsigned number = 1; number <= 2; number++) {
        assert_int_equal(snd_ctl_wait(ctl, 60000), 1);
        assert_int_equal(snd_ctl_read(ctl, event), 1);
        assert_int_equal(snd_ctl_event_elem_get_numid(event), number);
    }
    assert_int_equal(snd_ctl_read(ctl, event), -EAGAIN);
    assert_int_equal(snd_ctl_wait(ctl, 0), 0);
    snd_ctl_event_free(event);
    snd_ctl_close(ctl);
}

/* The simple mixer writes both elements each time, and here it has read no event. */
static void nothing_gets_louder_unasked(void **state)
{
    (void)state;
    snd_mixer_elem_t *master = master_open(10.03);
    assert_mixer_has(master, -1010, 1);
    assert_int_equal(snd_mixer_selem_set_playback_switch_all(master, 0), 0);
    assert_rtmd_has(10.03, true);
    rtm_ok("volume", "-50");
    assert_int_equal(snd_mixer_selem_set_playback_switch_all(master, 1), 0);
    assert_rtmd_has(50, false);
    rtm_ok("volume", "mute");
    assert_int_equal(snd_mixer_selem_set_playback_dB_all(master, -4000, 0), 0);
    assert_rtmd_has(40, true);
    snd_mixer_close(mixer);
}

static void amixer_works_it_on_any_socket(void **state)
{
    (void)state;
#ifdef RTM_SANITIZED
    skip();
#endif
    char name[256];
    device = setting_start(false);
    snprintf(name, sizeof name, "rtm:SOCKET=%s", getenv("RTM_SOCKET"));
    setenv("RTM_SOCKET", scratch_path("nobody"), 1);
    assert_contains(expect_exit(1, ARGV("amixer", "-D", "rtm"))->err.text, "no rtmd is listening");
    expect_quiet(ARGV("amixer", "-D", name, "--", "set", "Master", "-20dB", "mute"));
    assert_rtmd_has(20, true);
    assert_contains(expect_quiet(ARGV("amixer", "-D", name, "set", "Master", "3dB-", "toggle")),
                    "[-23.00dB] [on]");
    assert_rtmd_has(23, false);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        alsa_test(master_sets_the_volume_and_the_mute),
        alsa_test(a_change_elsewhere_is_an_event),
        alsa_test(poll_wakes_until_each_event_is_read),
        alsa_test(nothing_gets_louder_unasked),
        alsa_test(amixer_works_it_on_any_socket),
        alsa_test(it_waits_for_a_restart_without_spinning),
    };
    return setting_run(tests, sizeof tests / sizeof *tests);
}
