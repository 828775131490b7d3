/* The ops of a frame program: the loads, clears and saves around the modules. */
#ifndef RTM_DSPOS_OPS_H
#define RTM_DSPOS_OPS_H

#include "engine.h"

/* Runs those of the current task's ops in `range` whose `when` has a bit of `mask`. */
void ops_run_when(Engine *engine, Range range, unsigned mask);

/* Runs them all. */
void ops_run(Engine *engine, Range range);

#endif
