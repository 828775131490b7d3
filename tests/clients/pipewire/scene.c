#include "scene.h"

#include <signal.h>

enum {
    MOST_LOOKS = 1000
};

PipeWireServer server;
Process bridge;
Peer player, recorder;
Clip played, recorded, heard;

int desktop_teardown(void **state)
{
    peer_stop(&player);
    peer_stop(&recorder);
    process_free(&bridge);
    pipewire_stop(&server);
    Clip *clips[] = {&played, &recorded, &heard};
    for (size_t i = 0; i < 3; i++) {
        clip_free(clips[i]);
        *clips[i] = (Clip){0};
    }
    return harness_teardown(state);
}

void bridge_start(void)
{
    process_start(&bridge, ARGV(BRIDGE_PROGRAM, "--headroom", "200"));
}

DSPDevice *daemon_begin(const char *input, const char *clock)
{
    return live_start(ARGV("--output", "file:live.wav", "--input", input, "--clock", clock));
}

void desktop_start(const char *snippet)
{
    pipewire_start(&server, snippet);
    bridge_start();
    pipewire_await("rtm-input", "Audio/Source");
}

void hear(void)
{
    live_stop();
    clip_free(&heard);
    heard = clip_read("live.wav");
    clip_trim(&heard);
}

void desktop_finish(void)
{
    if (process_stop(&bridge, SIGTERM) != 0 || strstr(bridge.err.text, "silent"))
        fail_test("rtm-pipewire said: %s", bridge.err.text);
    hear();
}

void await_task(DSPDevice *device, const char *name, bool active)
{
    for (int i = 0; i < MOST_LOOKS; i++) {
        DSPTask *task = NULL;
        DSPTaskStatus status = {DSP_SIZED(DSPTaskStatus)};
        if (!DSPFindTask(device, name, &task) && !DSPGetTaskStatus(task, &status) &&
            status.active == active)
            return;
        assert_call(DSPDispatchMessages(device, 20, NULL, NULL));
    }
    fail_test("the task %s never became %s", name, active ? "active" : "inactive");
}

void play_out(DSPDevice *device)
{
    peer_await(&player, played.length + QUANTUM);
    await_task(device, "rtm", true);
    peer_pause(&player);
    await_task(device, "rtm", false);
}

void play(DSPDevice *device)
{
    peer_stop(&player);
    peer_start(&player, &(PeerShape){.target = "rtm", .clip = &played});
    play_out(device);
}

void assert_heard_times(size_t count)
{
    Clip rest = heard;
    for (size_t i = 0; i < count; i++) {
        for (; rest.length > 0 && rest.samples[0] == 0; rest.length--)
            rest.samples += 2;
        assert_true(rest.length >= played.length);
        Clip copy = rest;
        copy.length = played.length;
        assert_clips_equal(&copy, &played);
        rest.samples += 2 * played.length;
        rest.length -= played.length;
    }
    assert_int_equal(rest.length, 0);
}
