/* Running a task's modules in turn, and timing each. */
#ifndef RTM_DSPOS_STEP_H
#define RTM_DSPOS_STEP_H

#include "engine.h"

void step_run_all(Engine *engine, uint32_t epoch);

/* Reads the clock, and enters the time since `started_ns` in `timing`. */
uint32_t step_record(Engine *engine, Timing *timing, int64_t started_ns);

#endif
