/* What the clock's threads share with each other and with the event loop's. */
#pragma once

#include "watchdog.h"

#include <limits.h>
#include <pthread.h>

typedef struct Clock Clock;
typedef struct Sound Sound;

enum {
    CLOCK_WINDOW_FRAMES = 32,
    CLOCK_FIRST_OVERHEAD_NS = 30000,
    KEPT_BEATS = 8,
};

typedef enum ClockNews {
    CLOCK_WINDOW = 1 << 0, /* another window of real-time frames has gone by */
    CLOCK_STEPPED = 1 << 1,
    CLOCK_SKIPPED = 1 << 2,
    CLOCK_SOUND_FAILED = 1 << 3,
    CLOCK_SOUND_STUCK = 1 << 4, /* the clock has parked itself */
    CLOCK_SOUND_GONE = 1 << 5,
} ClockNews;

/* What every DSP is asked to run at one time: a frame, or with the stepped clock a batch. */
typedef struct Beat {
    uint64_t frame; /* the number of the first */
    uint32_t count;
    uint64_t cue, cue_frame;
    int64_t started_ns;
} Beat;

typedef struct SharedBeat {
    _Atomic uint64_t frame;
    _Atomic uint32_t count;
    _Atomic uint64_t cue, cue_frame;
    _Atomic int64_t started_ns;
} SharedBeat;

/* One DSP, as the clock drives it. */
typedef struct Lane {
    Clock *clock;
    SharedState *shared;
    pthread_t thread;
    bool has_thread; /* else the main one drives it */
    bool was_late;   /* when the last beat began; the main thread's own */

    int thread_id;
    _Atomic bool adopted, on_shared_state;
    _Atomic uint64_t finished; /* beats, whether it ran them or not */
    _Atomic uint64_t late_frames;
    _Atomic uint64_t overhead_ns; /* the median of what a frame costs beyond the tasks' own work */

    uint32_t order;
    uint32_t done; /* frames of its present beat */
    Watchdog watchdog;
} Lane;

struct Clock {
    Sound *sound;
    Lane *lanes;
    size_t lane_count;
    bool stepped;
    uint32_t rate, frame, channels; /* changed only while it is parked */
    void (*wake)(void *context);
    void *context;
    pthread_t thread; /* the main one */

    _Atomic uint32_t doorbell; /* a futex, rung after any of the next five changes */
    _Atomic bool wants_parking, wants_end, lanes_end;
    _Atomic uint64_t target;
    _Atomic uint64_t begun; /* beats; the last few are in `beats` */
    SharedBeat beats[KEPT_BEATS];
    _Atomic uint32_t progress; /* a futex, rung when a lane's thread has finished a beat */

    _Atomic uint32_t answered; /* a futex, rung when it has parked */
    _Atomic bool parked;
    _Atomic uint32_t news; /* a set of ClockNews */
    _Atomic uint64_t cue, steps_done;
    _Atomic uint64_t frames, audible_frame; /* real-time frames so far, and at the last sound */

    Beat beat;     /* the last that began; the main thread's own */
    bool sounding; /* `output` holds the first DSP's last frame */
    float input[SHARED_SAMPLES], output[SHARED_SAMPLES];
};

static inline size_t clock_frame_samples(const Clock *clock)
{
    return (size_t)clock->frame * clock->channels;
}

/* Wakes all of the clock's threads. */
static inline void clock_ring(Clock *clock)
{
    atomic_fetch_add(&clock->doorbell, 1);
    syscall(SYS_futex, &clock->doorbell, FUTEX_WAKE, INT_MAX, NULL, NULL, 0);
}

/* The main thread, in thread.c. */
void *clock_run(void *argument);
