/* rtmd, PipeWire, rtm-pipewire and two applications, all of which the teardown ends and frees. They
 * run in real time, so the headroom is large, against stalls. */
#pragma once

#include "peer.h"
#include "server.h"

#include "support/harness.h"

#define BRIDGE_PROGRAM (BUILD_DIR "/clients/pipewire/rtm-pipewire")

enum {
    RATE = 48000,
    FRAME = 240,
    QUANTUM = 2048,
    HEADROOM = RATE / 5,
    BEYOND_QUANTUM = HEADROOM + FRAME + 48, /* the last is the resampler's */
    LENGTH = 9600,
};

extern PipeWireServer server;
extern Process bridge;
extern Peer player, recorder;
extern Clip played, recorded, heard;

int desktop_teardown(void **state);
#define desktop_test(TEST) cmocka_unit_test_setup_teardown(TEST, harness_setup, desktop_teardown)

DSPDevice *daemon_begin(const char *input, const char *clock);
void bridge_start(void);

/* Starts PipeWire and rtm-pipewire, and waits for the nodes. */
void desktop_start(const char *snippet);

/* Stops rtmd, and puts its output in `heard`, without the silence at each end. */
void hear(void);

/* Stops rtm-pipewire, which must have had no trouble, and then does the same. */
void desktop_finish(void);

void await_task(DSPDevice *device, const char *name, bool active);

/* Pauses the player as soon as it has given its last sample, and waits for the sink to rest. */
void play_out(DSPDevice *device);

/* The same, with a new player of `played`. */
void play(DSPDevice *device);

/* `heard` must be that many whole copies of `played`, with silence between. */
void assert_heard_times(size_t count);
