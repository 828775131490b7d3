/* The two threads' loops. */
#pragma once

#include "engine.h"

/* Runs the whole list once for each frame that rtmd orders. */
_Noreturn void realtime_loop(Engine *engine);

/* Runs whichever task is ready, and sleeps when none is. `ticker` sends GUARD_TICK_SIGNAL. */
_Noreturn void timeshare_loop(Engine *engine, timer_t ticker);
