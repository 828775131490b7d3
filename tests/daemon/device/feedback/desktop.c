#include "desktop.h"

#include "support/daemon.h"

#include <rtm/rtm.h>

#include <signal.h>
#include <stdio.h>
#include <time.h>

#define LOOP_WORDS "leads back into rtmd"

enum {
    PATIENCE_SECONDS = 60
};

static const SoundServer *server;
static Process rtmd, player;
static DSPDevice *client;
static unsigned untaken_loops;
static char last_words[1024];

void desktop_configure(const SoundServer *chosen)
{
    server = chosen;
    scratch_write("alsa.conf", "<" BUILD_DIR "/clients/alsa/uninstalled.conf>\n"
                               "pcm.pulse {\n"
                               "  @args [ DEVICE ]; @args.DEVICE { type string; default '' }\n"
                               "  type pulse; device $DEVICE; hint.description PulseAudio\n"
                               "}\n"
                               "defaults.namehint.basic on\n"
                               "pcm.default { type pulse }\n"
                               "pcm.inner { type rtm }\n"
                               "pcm.effects { type plug; slave.pcm inner }\n");
    setenv("ALSA_CONFIG_PATH", scratch_path("alsa.conf"), 1);
    setenv("RTM_ALSA_BUFFER_MS", "300", 1);
}

void desktop_close(void)
{
    DSPCloseCPUDevice(client);
    client = NULL;
    process_free(&player);
    process_free(&rtmd);
}

void desktop_run(const char *const argv[])
{
    Process program;
    if (process_run(&program, argv) != 0)
        fail_test("%s failed: %s", argv[0], program.err.text);
    process_free(&program);
}

static void note_message(const DSPMessage *message, void *context)
{
    (void)context;
    if (message->kind != kdspSoundErrorMessage || !strstr(message->text, LOOP_WORDS))
        return;
    untaken_loops++;
    snprintf(last_words, sizeof last_words, "%s", message->text);
}

static void hear_messages(int timeout_ms)
{
    if (client && DSPDispatchMessages(client, timeout_ms, note_message, NULL))
        fail_test("%s", DSPGetLastError());
}

void desktop_start_rtmd(const char *output)
{
    untaken_loops = 0;
    daemon_start(&rtmd, ARGV("--output", output));
    if (DSPOpenCPUDevice(NULL, &client))
        fail_test("%s", DSPGetLastError());
}

void desktop_stop_rtmd(unsigned loops)
{
    hear_messages(0);
    assert_int_equal(untaken_loops, 0);
    assert_int_equal(process_stop(&rtmd, SIGTERM), 0);
    unsigned said = 0;
    for (const char *rest = rtmd.err.text; (rest = strstr(rest, LOOP_WORDS)); rest++)
        said++;
    if (said != loops)
        fail_test("rtmd did not report %u loops: %s", loops, rtmd.err.text);
    desktop_close();
}

void desktop_play(void)
{
    process_free(&player);
    process_start(&player, ARGV("aplay", "-D", "pulse:rtm", "-fdat", "-traw", "/dev/urandom"));
}

void desktop_hear_sound(void)
{
    desktop_play();
    desktop_run(ARGV("sh", "-c",
                     "test $(arecord -D pulse:card.monitor -fdat -traw |"
                     " tr -d '\\0' | head -c 9000 | wc -c) = 9000"));
    hear_messages(0);
    assert_int_equal(untaken_loops, 0);
}

void desktop_await_idling(void)
{
    DSPDeviceInfo info = {DSP_SIZED(DSPDeviceInfo)};
    for (time_t end = time(NULL) + PATIENCE_SECONDS; !info.idle && time(NULL) < end;) {
        hear_messages(100);
        assert_int_equal(DSPUpdateCPUDeviceInfo(client, &info), kdspNoError);
    }
    assert_true(info.idle);
}

const char *desktop_await_loop(void)
{
    for (time_t end = time(NULL) + PATIENCE_SECONDS; untaken_loops == 0 && time(NULL) < end;)
        hear_messages(1000);
    if (untaken_loops == 0) {
        process_stop(&rtmd, SIGKILL);
        fail_test("no loop was reported: %s", rtmd.err.text);
    }
    untaken_loops--;
    assert_contains(last_words, server->name);
    assert_contains(last_words, "the sink 'rtm'");
    return last_words;
}

void a_loop_is_reported_each_time_that_it_is_made(void **state)
{
    (void)state;
    server->set_default("card");
    desktop_start_rtmd("alsa:default");
    server->add_rtm_sink();
    for (int i = 0; i < 2; i++) {
        desktop_hear_sound();
        server->set_default("rtm");
        assert_contains(desktop_await_loop(), "--output alsa:hw:");
        server->set_default("card");
    }
    desktop_hear_sound();
    desktop_stop_rtmd(2);
}

void a_loop_at_the_start_is_reported_with_a_remedy_that_works(void **state)
{
    (void)state;
    desktop_start_rtmd("null");
    server->add_rtm_sink();
    server->set_default("rtm");
    if (server->await_suspension)
        server->await_suspension();
    desktop_stop_rtmd(0);

    /* It may speak before any client can listen. */
    char remedy[256] = "";
    daemon_start(&rtmd, ARGV("--output", "alsa:default"));
    process_await(&rtmd, "--output alsa:hw:");
    assert_int_equal(sscanf(strstr(rtmd.err.text, "--output"), "--output %255[^,]", remedy), 1);
    desktop_stop_rtmd(1);

    desktop_start_rtmd(remedy);
    desktop_hear_sound();
    desktop_stop_rtmd(0);
}
