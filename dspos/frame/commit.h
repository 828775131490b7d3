/* Taking over what the service thread has prepared, between two runs of a list. A cued change waits
 * for its frame. The changes of one task, or of one instance, keep their order. */
#pragma once

#include "engine.h"

/* Applies the waiting commit, if there is one, and wakes the service thread. */
void commit_take(Engine *engine);

/* Makes the cued changes that are due in the frame that is about to run. */
void cue_follow(Engine *engine);
