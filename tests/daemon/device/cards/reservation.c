/* Asking a sound server for its card, on a private session bus. */
#include "rig.h"

#include <stdio.h>

#define HOLDER_PROGRAM (BUILD_DIR "/tests/daemon/device/cards/card_holder")
#define LOOP_NUMBER "1"

static Process bus;
static Process holder;

static int setup(void **state)
{
    char config[512];
    if (harness_setup(state) != 0)
        return -1;
    snprintf(config, sizeof config,
             "<busconfig><listen>%s</listen><policy context='default'><allow own='*'/>"
             "<allow send_destination='*'/><allow receive_sender='*'/></policy></busconfig>",
             getenv("DBUS_SESSION_BUS_ADDRESS"));
    scratch_write("bus.conf", config);
    process_start(&bus, ARGV("dbus-daemon", "--config-file=bus.conf", "--print-address"));
    process_await(&bus, "unix:path=");
    return 0;
}

static int teardown(void **state)
{
    process_free(&holder);
    process_free(&bus);
    return rig_teardown(state);
}

static void holder_start(const char *manner, const char *awaited)
{
    process_start(&holder, ARGV(HOLDER_PROGRAM, LOOP_NUMBER, manner));
    process_await(&holder, awaited);
}

static void a_card_is_asked_for_and_given_back_when_idle_and_at_the_end(void **state)
{
    (void)state;
    holder_start("agree", "holds\n");
    scratch_write(".asoundrc", "pcm.alias { type plug; slave.pcm \"hw:Loop,0\" }\n");
    rig_start("--output", "alsa:alias");
    process_await(&holder, "holds\nasked\nlost\nholds\n");
    assert_true(rig_info().idle);

    far_end_listen((Cable){0});
    assert_noise_is_heard(24);
    assert_undisturbed();
    live_stop();
    process_await(&holder, "holds\nasked\nlost\nholds\nasked\nlost\nholds\n");
}

static void a_free_card_is_reserved_and_kept_through_a_change_of_gear(void **state)
{
    (void)state;
    DSPDevice *device = rig_start("--output", LOOP_OUTPUT, "--no-idle");
    stream_await_running(LOOP_PLAYBACK);
    holder_start("agree", "rtmd refuses\n");
    assert_call(StdSndSetSampleAndFrameRate(device, 44100, 240));
    assert_stream_has(LOOP_PLAYBACK, "rate", "44100");
    live_stop();
    process_await(&holder, "rtmd refuses\nholds\n");
}

static void a_refusal_leaves_the_card_busy(void **state)
{
    (void)state;
    holder_start("refuse", "holds\n");
    const char *text = expect_exit(1, ARGV(RTMD_PROGRAM, "--output", LOOP_OUTPUT))->err.text;
    assert_contains(text, "busy");
    assert_contains(text, "card_holder");
    process_await(&holder, "holds\nasked\n");
}

static void requests_are_answered_while_the_holder_is_silent(void **state)
{
    (void)state;
    rig_start("--output", LOOP_OUTPUT);
    for (unsigned naps = 0; !rig_info().idle;)
        nap_for("rtmd to idle", &naps);
    holder_start("ignore", "holds\n");
    Process installer;
    scratch_write("hum.json", "{\"modules\": [{\"use\": \"tone\", \"set\": {\"db\": -120}}]}");
    uint64_t frames = rig_info().frames;
    process_start(&installer, RTM_ARGV("install", "hum.json"));
    process_await(&holder, "asked\n");
    assert_int_equal(rig_info().frames, frames);
    assert_undisturbed();

    assert_contains(rig_await(kdspSoundErrorMessage), "busy");
    assert_int_equal(process_finish(&installer), 0);
    process_free(&installer);
    process_free(&holder);
    rig_await(kdspSoundBackMessage);
}

static void a_frozen_bus_holds_up_nothing(void **state)
{
    (void)state;
    process_pause(&bus);
    far_end_listen((Cable){0});
    rig_start("--output", LOOP_OUTPUT);
    assert_noise_is_heard(24);
    live_stop();
}

#define bus_test(TEST) cmocka_unit_test_setup_teardown(TEST, setup, teardown)

int main(void)
{
    const struct CMUnitTest tests[] = {
        bus_test(a_card_is_asked_for_and_given_back_when_idle_and_at_the_end),
        bus_test(a_free_card_is_reserved_and_kept_through_a_change_of_gear),
        bus_test(a_refusal_leaves_the_card_busy),
        bus_test(requests_are_answered_while_the_holder_is_silent),
        bus_test(a_frozen_bus_holds_up_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
