/* The ops of a frame program: the loads, clears and saves around the modules. */
#pragma once

#include "engine.h"

/* Runs those of the current task's ops in `range` whose `when` has a bit of `mask`. */
void ops_run_when(Engine *engine, Range range, unsigned mask);

/* Runs them all. */
void ops_run(Engine *engine, Range range);
