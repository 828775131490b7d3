/* A node is a client process that a script steers by signals, in the same way for every engine:
 *
 *   SIGUSR1   Counts the frames that it processes in a window, and replies with the number.
 *   SIGUSR2   Starts its fault, and replies "admitted" or "refused".
 *   SIGTERM   Leaves in good order.
 */
#pragma once

#include "trial.h"

/* Each engine's node defines these two. */
uint64_t node_frames(void);
void node_start_fault(void);

/* Call it before any thread starts, so that none of them takes the signals. */
void node_block_signals(void);

/* Replies "ready", and obeys until SIGTERM. */
void node_serve(void);
