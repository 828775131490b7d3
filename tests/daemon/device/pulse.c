#include "pulse.h"

#include "support/scratch.h"
#include "support/test.h"

#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <sys/inotify.h>
#include <sys/stat.h>
#include <unistd.h>

#define RAW_FORMAT "--raw", "--format=s16le", "--rate=48000", "--channels=2"

enum {
    SECOND = 2 * 48000, /* values */
    PATIENCE_MS = 60000,
};

static Process server;
static Process recorder;

static void configure_clients(void)
{
    scratch_write("alsa.conf", "pcm.speaker { type pulse; device card }\n"
                               "pcm.microphone { type pulse; device card.monitor }\n");
    scratch_write("client.conf", "autospawn = no\nenable-shm = no\n");
    char address[128];
    snprintf(address, sizeof address, "unix:%s", scratch_path("pulse-socket"));
    setenv("PULSE_SERVER", address, 1);
    setenv("PULSE_CLIENTCONFIG", scratch_path("client.conf"), 1);
    setenv("ALSA_CONFIG_PATH", scratch_path("alsa.conf"), 1);
    /* A busy machine must not be taken for a fault of ours. */
    setenv("RTM_ALSA_BUFFER_MS", "1000", 1);
    unsetenv("DISPLAY");
}

static void configure_server(void)
{
    /* Without `norewinds` the sink takes seconds to notice a new stream. */
    char script[512];
    snprintf(script, sizeof script,
             "load-module module-null-sink sink_name=card format=s16le rate=48000 channels=2 "
             "norewinds=1\n"
             "load-module module-native-protocol-unix auth-anonymous=1 socket=%s\n",
             scratch_path("pulse-socket"));
    scratch_write("server.pa", script);
    scratch_write("daemon.conf", "daemonize = no\nuse-pid-file = no\nexit-idle-time = -1\n"
                                 "realtime-scheduling = no\nhigh-priority = no\nenable-shm = no\n"
                                 "log-target = stderr\nlog-level = info\n");
    setenv("PULSE_CONFIG", scratch_path("daemon.conf"), 1);
    setenv("PULSE_RUNTIME_PATH", scratch_path("pulse-runtime"), 1);
    setenv("PULSE_STATE_PATH", scratch_path("pulse-state"), 1);

    char no_bus[128];
    snprintf(no_bus, sizeof no_bus, "unix:path=%s", scratch_path("no-bus"));
    setenv("DBUS_SESSION_BUS_ADDRESS", no_bus, 1);
    setenv("DBUS_SYSTEM_BUS_ADDRESS", no_bus, 1);
}

void pulse_start(void)
{
    process_start(&server, ARGV("pulseaudio", "-n", "--file", scratch_path("server.pa")));
    process_await(&server, "Daemon startup complete");
}

void pulse_kill(void)
{
    process_free(&server);
}

int pulse_setup(void **state)
{
    if (scratch_setup(state) != 0)
        return -1;
    setenv("LC_ALL", "C", 1);
    configure_clients();
    configure_server();
    pulse_start();
    return 0;
}

int pulse_teardown(void **state)
{
    process_free(&recorder);
    pulse_kill();
    return scratch_teardown(state);
}

static size_t recorded_count(void)
{
    struct stat status;
    assert_int_equal(stat("heard", &status), 0);
    return (size_t)status.st_size / sizeof(int16_t);
}

void pulse_await(size_t count)
{
    int changes = inotify_init1(IN_CLOEXEC);
    assert_true(inotify_add_watch(changes, "heard", IN_MODIFY) >= 0);
    for (size_t goal = recorded_count() + count; recorded_count() < goal;) {
        char events[4096];
        if (poll(&(struct pollfd){.fd = changes, .events = POLLIN}, 1, PATIENCE_MS) != 1 ||
            read(changes, events, sizeof events) < 0)
            fail_test("the recording has stopped growing");
    }
    close(changes);
}

void pulse_listen_with(const char *const argv[])
{
    scratch_write("heard", "");
    process_start(&recorder, argv);
    /* More than any header. */
    pulse_await(SECOND / 100);
}

void pulse_listen(void)
{
    pulse_listen_with(ARGV("pacat", "--record", "--device=card.monitor", "--latency-msec=20",
                           RAW_FORMAT, "heard"));
}

static void stop_recorder(void)
{
    if (process_stop(&recorder, SIGINT) != 0)
        fail_test("the recorder failed: %s", recorder.err.text);
    process_free(&recorder);
}

/* A recording may lag by any time, but it cannot lose its order. */
static const int16_t end_mark[] = {12345, -12345, 23456, -23456, 1, 2, 3, 4};

Clip pulse_take_recording(void)
{
    scratch_write_bytes("mark.raw", end_mark, sizeof end_mark);
    pulse_play("mark.raw");
    for (int tries = 0; tries < 300; tries++) {
        size_t bytes = 0;
        char *heard = scratch_read("heard", &bytes);
        const char *mark = memmem(heard, bytes, end_mark, sizeof end_mark);
        if (mark) {
            stop_recorder();
            return (Clip){(int16_t *)heard, (size_t)(mark - heard) / sizeof(int16_t)};
        }
        free(heard);
        pulse_await(SECOND / 10);
    }
    fail_test("the recording never reached its end mark");
}

void pulse_play(const char *path)
{
    Process player;
    if (process_run(&player, ARGV("pacat", "--playback", "--device=card", RAW_FORMAT, path)) != 0)
        fail_test("pacat failed: %s", player.err.text);
    process_free(&player);
}

Clip clip_trim(Clip clip)
{
    while (clip.count > 0 && clip.values[clip.count - 1] == 0)
        clip.count--;
    while (clip.count > 0 && clip.values[0] == 0)
        clip = (Clip){clip.values + 1, clip.count - 1};
    return clip;
}

void clip_expect(Clip heard, Clip expected)
{
    Clip got = clip_trim(heard);
    Clip wanted = clip_trim(expected);
    assert_true(wanted.count > 0);
    for (size_t i = 0; i < got.count && i < wanted.count; i++)
        if (got.values[i] != wanted.values[i])
            fail_test("value %zu of %zu is %d, not %d", i, wanted.count, got.values[i],
                      wanted.values[i]);
    assert_int_equal(got.count, wanted.count);
    /* The channels have not changed places. */
    assert_int_equal((got.values - heard.values) % 2, (wanted.values - expected.values) % 2);
}
