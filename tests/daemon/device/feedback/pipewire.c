/* Loops through PipeWire, whose sink is rtm-pipewire or the ALSA plugin. rtmd plays to its
 * PulseAudio socket, since Debian cannot have PipeWire's own ALSA plugin beside PulseAudio. */
#include "desktop.h"

#include "clients/pipewire/server.h"

#include <stdio.h>

static const char card[] =
    "context.objects = [ { factory = adapter, args = {\n"
    "  factory.name = support.null-audio-sink, node.name = card, media.class = Audio/Sink\n"
    "  audio.position = [ FL FR ] } } ]\n";

static const char pulse_conf[] =
    "context.properties = { support.dbus = false }\n"
    "context.spa-libs = { audio.convert.* = audioconvert/libspa-audioconvert }\n"
    "context.modules = [\n"
    "  { name = libpipewire-module-protocol-native } { name = libpipewire-module-client-node }\n"
    "  { name = libpipewire-module-adapter } { name = libpipewire-module-metadata }\n"
    "  { name = libpipewire-module-protocol-pulse, args = { server.address = [ \"unix:native\" ] } "
    "}\n"
    "]\n";

static PipeWireServer pipewire;
static Process pulse, bridge, filter;

static void start_servers(void)
{
    pipewire_start(&pipewire, card);
    scratch_write("pw/pulse.conf", pulse_conf);
    process_start(&pulse, ARGV("pipewire", "-c", "pulse.conf"));
    desktop_run(
        ARGV("sh", "-c", "until pactl list short sinks | grep -q card; do sleep 0.05; done"));
    desktop_run(
        ARGV("sh", "-c", "until pw-cli ls Metadata | grep -q '\"default\"'; do sleep 0.05; done"));
}

static void stop_servers(void)
{
    process_free(&pulse);
    pipewire_stop(&pipewire);
}

static void add_rtm_sink(void)
{
    process_start(&bridge, ARGV(BUILD_DIR "/clients/pipewire/rtm-pipewire"));
    pipewire_await("rtm", "Audio/Sink");
}

static void set_default(const char *sink)
{
    char value[64];
    snprintf(value, sizeof value, "{\"name\": \"%s\"}", sink);
    /* WirePlumber 0.5 derives the second key from the first. The policy of 0.4 does not. */
    desktop_run(
        ARGV("pw-metadata", "0", "default.configured.audio.sink", value, "Spa:String:JSON"));
    desktop_run(ARGV("pw-metadata", "0", "default.audio.sink", value, "Spa:String:JSON"));
}

static int setup(void **state)
{
    static const SoundServer server = {
        .name = "PipeWire", .add_rtm_sink = add_rtm_sink, .set_default = set_default};
    if (scratch_setup(state) != 0)
        return -1;
    scratch_write("client.conf", "autospawn = no\n");
    setenv("PULSE_CLIENTCONFIG", scratch_path("client.conf"), 1);
    setenv("PULSE_RUNTIME_PATH", scratch_path("."), 1);
    char address[128];
    snprintf(address, sizeof address, "unix:%s", scratch_path("native"));
    setenv("PULSE_SERVER", address, 1);
    unsetenv("DISPLAY");
    desktop_configure(&server);
    start_servers();
    return 0;
}

static int teardown(void **state)
{
    desktop_close();
    process_free(&bridge);
    process_free(&filter);
    stop_servers();
    return scratch_teardown(state);
}

static void a_loop_through_a_filter_is_reported(void **state)
{
    (void)state;
    set_default("card");
    desktop_start_rtmd("alsa:default");
    add_rtm_sink();
    process_start(&filter, ARGV("pw-loopback", "--playback=rtm",
                                "--capture-props={media.class=Audio/Sink node.name=filter}"));
    set_default("filter");
    assert_contains(desktop_await_loop(), "--output alsa:pulse:card,");
    desktop_stop_rtmd(1);
}

static void a_loop_is_reported_after_the_server_has_restarted(void **state)
{
    (void)state;
    set_default("card");
    desktop_start_rtmd("alsa:default");
    add_rtm_sink();
    desktop_hear_sound();
    stop_servers();
    start_servers();
    set_default("rtm");
    desktop_play();
    desktop_await_loop();
    desktop_stop_rtmd(1);
}

static void a_loop_through_the_alsa_plugin_is_reported(void **state)
{
    (void)state;
#ifdef RTM_SANITIZED
    print_message("PipeWire cannot load a sanitized plugin.\n");
    skip();
#endif
    set_default("card");
    desktop_start_rtmd("alsa:default");
    const char *sink =
        "{factory.name=api.alsa.pcm.sink node.name=rtm media.class=Audio/Sink "
        "object.linger=true api.alsa.path=rtm api.alsa.period-size=1024 "
        "api.alsa.headroom=4096 audio.format=F32LE audio.rate=48000 audio.channels=2 "
        "audio.position=[FL FR]}";
    desktop_run(ARGV("pw-cli", "create-node", "adapter", sink));
    desktop_hear_sound();
    set_default("rtm");
    desktop_await_loop();
    desktop_stop_rtmd(1);
}

#define desktop_test(TEST) cmocka_unit_test_setup_teardown(TEST, setup, teardown)

int main(void)
{
    const struct CMUnitTest tests[] = {
        desktop_test(a_loop_is_reported_each_time_that_it_is_made),
        desktop_test(a_loop_at_the_start_is_reported_with_a_remedy_that_works),
        desktop_test(a_loop_through_a_filter_is_reported),
        desktop_test(a_loop_is_reported_after_the_server_has_restarted),
        desktop_test(a_loop_through_the_alsa_plugin_is_reported),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
