/* The service thread's side of an engine: starting it, and handing it commits. */
#pragma once

#include "frame/engine.h"

/* Makes the engine's cache and starts its thread. NULL on failure. */
Engine *engine_start(ListIndex list, SharedState *shared, Tables *tables, size_t cache_bytes);

/* Returns when the engine has applied the commit. `program` is a memfd, or -1. False if there is no
 * memory for it. */
bool engine_commit(Engine *engine, Commit *commit, int program);
