/* The guard: how a run is abandoned, by a check, by a fault, or by rtmd's watchdog. */
#pragma once

#include "engine.h"

/* Ticks while the timeshare thread is awake. */
#define GUARD_TICK_SIGNAL SIGUSR2
enum {
    GUARD_TICK_NS = 250000000
};

/* Installs the signal handlers, once, before any engine starts. */
void guard_install(SharedState *shared);

/* Makes the calling thread the one that runs `engine`. */
void guard_adopt_thread(Engine *engine);

/* Calls `attempt` for the selected task, and returns why it was abandoned, if it was. */
DSPStopReason guard_call(Engine *engine, void (*attempt)(Engine *));

/* The calling thread's time on a processor. A system call. */
int64_t guard_thread_time(void);

_Noreturn void guard_abandon(Engine *engine, DSPStopReason reason);

/* During a hook the service thread has this name, and the instance's slot. A thread that the module
 * starts inherits it, and so can be blamed. */
#define GUARD_HOOK_NAME "module-"
