/* The frame clock: the thread that carries each frame from the sound device to the first DSP and
 * back, and one more for each other DSP, which runs the same frames beside it. Every call here is
 * for the event loop's thread. */
#ifndef RTM_DAEMON_CLOCK_H
#define RTM_DAEMON_CLOCK_H

#include "device/sound.h"
#include "watchdog.h"

typedef struct Clock Clock;

enum {
    CLOCK_WINDOW_FRAMES = 32,
    CLOCK_FIRST_OVERHEAD_NS = 30000
};

typedef enum ClockNews {
    CLOCK_WINDOW = 1 << 0, /* another window of frames has gone by */
    CLOCK_STEPPED = 1 << 1,
    CLOCK_SKIPPED = 1 << 2,
    CLOCK_SOUND_FAILED = 1 << 3,
    CLOCK_SOUND_STUCK = 1 << 4, /* the clock has parked itself */
    CLOCK_SOUND_GONE = 1 << 5,

} ClockNews;

/* It drives 1 to MAX_DSPS shared states, and starts parked and detached. `wake` is called on its
 * thread when there is news. */
Clock *clock_new(Sound *sound, bool stepped, SharedState *const *shared_states, size_t count,
                 void (*wake)(void *), void *context);

/* Finishes the frame in progress first. NULL is allowed. */
void clock_free(Clock *clock);

/* A set of ClockNews. */
uint32_t clock_take_news(Clock *clock);

/* Returns when the clock has stopped using the sound device, and no DSP runs a frame. */
void clock_park(Clock *clock);
void clock_resume(Clock *clock, const SoundConfig *gear);

/* While a DSP is detached, real time goes on without it and stepping waits. Detach it only from one
 * that is dead: on return it has stopped using the shared state. */
void clock_attach(Clock *clock, size_t dsp, int pid);
void clock_detach(Clock *clock, size_t dsp);

/* Gives the cue to every DSP in one frame: the next that begins. Cues count up from 1. */
void clock_cue(Clock *clock, uint64_t cue);

/* The stepped clock runs until it has done `target` frames since it was made. */
void clock_step_to(Clock *clock, uint64_t target);
uint64_t clock_steps_done(const Clock *clock);

/* Real-time frames so far, those that were late, and the count when the output was last audible. */
uint64_t clock_frames(const Clock *clock);
uint64_t clock_late_frames(const Clock *clock, size_t dsp);
uint64_t clock_last_audible_frame(const Clock *clock);

/* What a frame has lately cost beyond the tasks' own work, at the median. */
uint64_t clock_overhead_ns(const Clock *clock, size_t dsp);

int clock_thread(const Clock *clock, size_t dsp);
Watchdog *clock_watchdog(Clock *clock, size_t dsp);

#endif
