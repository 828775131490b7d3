/* Loops through PulseAudio, whose sink is the ALSA plugin. */
#include "desktop.h"

#include "daemon/device/pulse.h"

static void load_sink_on(const char *device)
{
    desktop_run(ARGV("pactl", "load-module", "module-alsa-sink", device,
                     "sink_name=rtm rate=48000 tsched=0 fragments=4 fragment_size=19200"));
}

static void add_rtm_sink(void)
{
    load_sink_on("device=rtm");
}

static void set_default(const char *sink)
{
    desktop_run(ARGV("pactl", "set-default-sink", sink));
}

static void await_suspension(void)
{
    desktop_run(ARGV("pactl", "load-module", "module-suspend-on-idle", "timeout=0"));
    desktop_run(ARGV("sh", "-c",
                     "until pactl list short sinks | grep -q rtm.*SUSPENDED; do sleep 0.05; done"));
}

static int setup(void **state)
{
    static const SoundServer server = {.name = "PulseAudio",
                                       .add_rtm_sink = add_rtm_sink,
                                       .set_default = set_default,
                                       .await_suspension = await_suspension};
    int result = pulse_setup(state);
    desktop_configure(&server);
    return result;
}

static int teardown(void **state)
{
    desktop_close();
    return pulse_teardown(state);
}

static void a_loop_through_a_filter_and_another_pcm_name_is_reported(void **state)
{
    (void)state;
    set_default("card");
    desktop_start_rtmd("alsa:default");
    load_sink_on("device=effects");
    desktop_run(ARGV("pactl", "load-module", "module-remap-sink", "sink_name=filter master=rtm"));
    set_default("filter");
    assert_contains(desktop_await_loop(), "--output alsa:pulse:card,");
    desktop_stop_rtmd(1);
}

static void a_loop_through_a_monitor_is_reported(void **state)
{
    (void)state;
    set_default("card");
    desktop_start_rtmd("alsa:pulse:card");
    add_rtm_sink();
    desktop_run(ARGV("pactl", "load-module", "module-loopback", "source=card.monitor sink=rtm"));
    assert_null(strstr(desktop_await_loop(), "--output alsa:pulse:"));
    desktop_stop_rtmd(1);
}

/* PulseAudio answers nobody until rtmd has started its stream, for which rtmd opens its output. */
static void an_idle_rtmd_and_a_suspended_sink_wake_each_other(void **state)
{
    (void)state;
    set_default("card");
    desktop_start_rtmd("alsa:default");
    add_rtm_sink();
    await_suspension();
    desktop_await_idling();
    desktop_run(ARGV("aplay", "-D", "pulse:rtm", "-fdat", "-traw", "-s480", "/dev/zero"));
    desktop_hear_sound();
    desktop_stop_rtmd(0);
}

#define desktop_test(TEST) cmocka_unit_test_setup_teardown(TEST, setup, teardown)

int main(void)
{
#ifdef RTM_SANITIZED
    print_message("PulseAudio cannot load a sanitized plugin.\n");
    return 77;
#endif
    const struct CMUnitTest tests[] = {
        desktop_test(a_loop_is_reported_each_time_that_it_is_made),
        desktop_test(a_loop_at_the_start_is_reported_with_a_remedy_that_works),
        desktop_test(a_loop_through_a_filter_and_another_pcm_name_is_reported),
        desktop_test(a_loop_through_a_monitor_is_reported),
        desktop_test(an_idle_rtmd_and_a_suspended_sink_wake_each_other),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
