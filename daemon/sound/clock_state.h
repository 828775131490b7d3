/* What the clock's thread shares with the event loop's. */
#ifndef RTM_DAEMON_CLOCK_STATE_H
#define RTM_DAEMON_CLOCK_STATE_H

#include "clock.h"

#include <pthread.h>

struct Clock {
    Sound *sound;
    Board *board;
    bool stepped;
    uint32_t frame, channels; /* changed only while it is parked */
    void (*wake)(void *context);
    void *context;
    pthread_t thread;

    _Atomic uint32_t doorbell; /* a futex, rung after any of the next three changes */
    _Atomic bool wants_parking, wants_end;
    _Atomic uint64_t target;

    _Atomic uint32_t answered; /* a futex, rung after either of the next two changes */
    _Atomic bool parked, on_board;
    _Atomic int thread_id;
    _Atomic uint32_t news;
    _Atomic uint64_t steps_done, frames, late_frames, audible_frame, overhead_ns;

    uint32_t order;

    bool sounding; /* `output` holds the DSP's last frame */
    Watchdog watchdog;
    float input[BOARD_SAMPLES], output[BOARD_SAMPLES];
};

void *clock_run(void *argument);

#endif
