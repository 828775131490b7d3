/* The transport decides when the frame clock runs. It parks the clock for whatever must be done to
 * the sound devices, does without one that is unplugged or busy, and gives them all up while
 * nothing plays. Every call is for the event loop's thread. */
#pragma once

#include "base/blocking_job.h"
#include "clock.h"

#include <rtm/message.h>
#include <wire/problem.h>

/* Frames run only while none of these holds. */
typedef enum ParkReason {
    PARKED_TO_START = 1 << 0,   /* some DSP has never been up */
    PARKED_FOR_GEAR = 1 << 1,   /* the DSPs have yet to follow the devices into a new gear */
    PARKED_FOR_DEVICE = 1 << 2, /* one is being opened or closed */
    PARKED_STUCK = 1 << 3,      /* one needs transport_reopen */
    PARKED_IDLE = 1 << 4,       /* nothing needs frames, and the devices are given up */
} ParkReason;

typedef struct TransportListener {
    void *context;
    void (*on_news)(void *context, uint32_t news); /* a set of ClockNews */
    void (*on_message)(void *context, DSPMessageKind kind, const char *text); /* for clients */
} TransportListener;

typedef struct Transport {
    Sound *sound;
    Clock *clock;
    TransportListener listener;
    uv_async_t news;
    uint32_t parked_for;   /* a set of ParkReason */
    uint64_t needed_frame; /* the last that anything had a use for */

    uv_timer_t search_timer;
    bool was_missing;
    BlockingJob job;
    bool opened; /* by the job, or else `problem` says why */
    Problem problem;
    bool reopen_due; /* after the job */
} Transport;

/* The caller fills in `sound`, and zeroes the rest. Close it whether or not it opens, and keep it
 * until the loop has run its closing callbacks. */
bool transport_open(Transport *transport, uv_loop_t *loop, SharedState *const *shared_states,
                    size_t count, TransportListener listener, Problem *problem);
void transport_close(Transport *transport);

/* Ends PARKED_TO_START or PARKED_FOR_GEAR, if it holds. */
void transport_release(Transport *transport, ParkReason reason);

/* Puts the devices into this gear. Whether or not that succeeds, PARKED_FOR_GEAR then holds. */
bool transport_shift(Transport *transport, uint32_t rate, uint32_t frame, Problem *problem);

/* Closes and opens the devices. It may finish later: frames wait for it, and requests do not. */
void transport_reopen(Transport *transport);

/* For each window of frames. `tail_seconds` is how long the tasks may ring after the last need. */
void transport_consider_idling(Transport *transport, bool needed, double tail_seconds);
void transport_end_idling(Transport *transport);
