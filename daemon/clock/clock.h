/* The frame clock: the thread that carries each frame from the sound devices to the first DSP and
 * back, and one more for each other DSP, which runs the same frames beside it. Every call here is
 * for the event loop's thread. */
#pragma once

#include "state.h"

/* It drives 1 to MAX_DSPS shared states, and starts parked and detached. `wake` is called on its
 * thread when there is news. */
Clock *clock_new(Sound *sound, bool stepped, SharedState *const *shared_states, size_t count,
                 void (*wake)(void *), void *context);

/* Finishes the frame in progress first. NULL is allowed. */
void clock_free(Clock *clock);

/* These three are for the transport. Parking returns when the clock has stopped using the sound
 * devices, and no DSP runs a frame. Only then may the gear be set. */
void clock_park(Clock *clock);
void clock_set_gear(Clock *clock, uint32_t rate, uint32_t frame, uint32_t channels);
void clock_resume(Clock *clock);

/* Touches what real-time frames need, and locks it as far as the limit allows. */
void clock_hold_memory(Clock *clock);

/* While a DSP is detached, real time goes on without it and stepping waits. Detach it only from one
 * that is dead: on return it has stopped using the shared state. */
void clock_attach(Clock *clock, size_t dsp, int pid);
void clock_detach(Clock *clock, size_t dsp);

/* Gives the cue to every DSP in one frame: the next that begins. Cues count up from 1. */
void clock_cue(Clock *clock, uint64_t cue);

/* The stepped clock runs until it has done `target` frames since it was made. */
void clock_step_to(Clock *clock, uint64_t target);
