/* Keeping several DSPs on the same frames. Nothing here allocates, locks or logs.
 *
 * In real time the clock's main thread drives the first lane, and each other has a thread of its
 * own. With the stepped clock all have, and the main one tells each DSP how far the rest are. */
#pragma once

#include "state.h"

/* A lane's thread. The other calls are for the main one. */
void *lockstep_follow(void *argument);

/* Starts `clock->beat` on every lane that has a thread. */
void lockstep_begin(Clock *clock);

/* Frames can come in bursts, and what crosses between DSPs must be complete by the next. This gives
 * the last beat its frame time, on the DSPs that began it on time. */
void lockstep_await_frame(Clock *clock);

/* Returns when every lane has finished the last beat. */
void lockstep_await_all(Clock *clock);
