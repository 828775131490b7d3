/* Taking over what the service thread has prepared, between two runs of a list. */
#ifndef RTM_DSPOS_COMMIT_H
#define RTM_DSPOS_COMMIT_H

#include "engine.h"

/* Applies the waiting commit, if there is one, and wakes the service thread. */
void commit_take(Engine *engine);

#endif
