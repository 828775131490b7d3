/* Cards that go away, are missing or are busy. */
#include "rig.h"

static void assert_task_survived(const DSPDeviceInfo *before)
{
    DSPDeviceInfo now = rig_info();
    assert_int_equal(now.pid, before->pid);
    assert_int_equal(now.resets, 0);
    assert_json_text(rtm_json("status", "--json"), "tasks.0.state", "active");
}

static void a_task_plays_on_after_unplug_and_replug(void **state)
{
    (void)state;
    const unsigned long long most_cpu_ns = 20000000;
    scratch_write("tone.json", "{\"at\": \"play\", \"modules\": "
                               "[{\"use\": \"tone\", \"set\": {\"freq\": 997, \"db\": -6}}]}");
    rig_start("--output", LOOP_OUTPUT);
    rtm_ok("install", "tone.json");
    DSPDeviceInfo before = rig_info();

    card_unplug("Loop");
    assert_contains(rig_await(kdspSoundErrorMessage), LOOP_OUTPUT);
    assert_in_range(rig_usage_in_a_second(&before).cpu_ns, 0, most_cpu_ns);
    assert_task_survived(&before);

    card_replug();
    stream_await_running(LOOP_PLAYBACK);
    far_end_listen((Cable){0});
    Clip heard = far_end_heard();
    SineFit fit = waveform_fit(&heard, 0.02, 0.05);
    assert_float_equal(fit.hz, SINE_HZ, 0.01);
    assert_true(fit.residue_db < -110);
    assert_task_survived(&before);
    clip_free(&heard);
}

static void the_output_plays_on_while_the_input_is_unplugged(void **state)
{
    (void)state;
    far_end_listen((Cable){0});
    rig_start("--output", LOOP_OUTPUT, "--input", "alsa:hw:Other,1");
    stream_await_running("Other/pcm1c");
    card_unplug("Other");
    assert_contains(rig_await(kdspSoundErrorMessage), "alsa:hw:Other,1");
    assert_noise_is_heard(32);

    rig_record();
    card_replug();
    stream_await_running("Other/pcm1c");
    Clip sine = waveform_sine(48000, 0.2);
    far_end_play((Cable){.card = "Other"}, &sine);
    far_end_await_played();
    Clip recorded = rig_recorded();
    assert_float_equal(waveform_fit(&recorded, 0.05, 0.02).hz, SINE_HZ, 2);
    clip_free(&recorded);
    clip_free(&sine);
}

static const char *refusal_of(const char *output)
{
    const char *text = expect_exit(1, ARGV(RTMD_PROGRAM, "--output", output))->err.text;
    assert_contains(text, output);
    assert_contains(text, "Other");
    assert_contains(text, "Heard");
    return text;
}

static void a_missing_card_is_explained(void **state)
{
    (void)state;
    refusal_of("alsa:hw:Absent");
}

static void loop_occupy(void)
{
    Clip silence = clip_silence(2, 48000);
    far_end_play((Cable){0}, &silence);
    clip_free(&silence);
}

static void a_busy_card_is_explained(void **state)
{
    (void)state;
    loop_occupy();
    const char *text = refusal_of(LOOP_OUTPUT);
    assert_contains(text, "busy");
    assert_contains(text, "aplay");
}

static void devices_lists_the_cards_and_who_holds_them(void **state)
{
    (void)state;
    assert_null(strstr(rtm_ok("devices"), "aplay"));
    loop_occupy();
    const char *listing = rtm_ok("devices");
    assert_contains(listing, "Loop");
    assert_contains(listing, "Heard");
    assert_contains(listing, "aplay");

    int held = 0;
    const cJSON *entries = json_at(rtm_json("devices", "--json"), "devices");
    const cJSON *entry = NULL;
    cJSON_ArrayForEach (entry, entries) {
        if (cJSON_IsFalse(json_at(entry, "busy")))
            continue;
        assert_json_text(entry, "device", LOOP_OUTPUT);
        assert_json_text(entry, "direction", "output");
        assert_json_text(entry, "holder", "aplay");
        assert_json_number(entry, "holder_pid", far_end_pid());
        held++;
    }
    assert_int_equal(held, 1);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        card_test(a_task_plays_on_after_unplug_and_replug),
        card_test(the_output_plays_on_while_the_input_is_unplugged),
        card_test(a_missing_card_is_explained),
        card_test(a_busy_card_is_explained),
        card_test(devices_lists_the_cards_and_who_holds_them),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
