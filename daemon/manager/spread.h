/* Choosing the DSPs for a task that is about to be inserted. A module moves by being set up again.
 */
#pragma once

#include "draft.h"

typedef struct Neighbours {
    const Task *leaving;           /* or NULL; its time counts as free, if there is no other room */
    uint64_t awaited_ns[MAX_DSPS]; /* for tasks yet to come; left to them, if there is other room */
} Neighbours;

/* Drafts the modules that must move, for module_try_renewals. */
bool spread_draft(Manager *manager, Task *task, Insertion insertion, const Neighbours *neighbours,
                  Drafts *drafts, Problem *problem);
