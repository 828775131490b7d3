/* What the clock's threads share with each other and with the event loop's. */
#ifndef RTM_DAEMON_CLOCK_STATE_H
#define RTM_DAEMON_CLOCK_STATE_H

#include "clock.h"

#include <limits.h>
#include <pthread.h>

enum {
    KEPT_BEATS = 8
};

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
    _Atomic uint64_t late_frames, overhead_ns;

    uint32_t order;
    uint32_t done; /* frames of its present beat */
    Watchdog watchdog;
} Lane;

struct Clock {
    Sound *sound;
    Lane *lanes;
    size_t lane_count;
    bool stepped;
    uint32_t frame, channels; /* changed only while it is parked */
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
    _Atomic uint32_t news;
    _Atomic uint64_t cue, steps_done, frames, audible_frame;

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

void *clock_run(void *argument);

#endif
