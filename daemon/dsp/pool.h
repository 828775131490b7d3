/* The pool: all DSPs together, kept in step with the manager and run by one frame clock. Each of
 * its files uses only those after it: pool, dsp, recovery, events, sync, meters, drafts, socket. */
#pragma once

#include "drafts.h"
#include "sync.h"

/* The caller fills in the members from `loop` to `listener`, and zeroes the rest. The transport is
 * opened and closed with the pool. Close it whether or not it opens, and keep it until the loop has
 * run its closing callbacks. */
bool pool_open(Pool *pool, Problem *problem);
void pool_close(Pool *pool);

/* What must wait until it is ready. */
void pool_settle(Pool *pool);
void pool_wake_timeshare(Pool *pool);

/* Puts the frame clock into this gear. Whether or not that succeeds, frames stop until
 * pool_end_shift, which does nothing otherwise. */
bool pool_shift(Pool *pool, Gear gear, Problem *problem);
void pool_end_shift(Pool *pool);

/* The stepped clock runs until it has done `target` frames in all. */
void pool_step_to(Pool *pool, uint64_t target);
uint64_t pool_steps_done(const Pool *pool);

/* Whether frames have stopped because nothing needs them. */
bool pool_is_idle(const Pool *pool);
uint64_t dsp_late_frames(const Dsp *dsp);
