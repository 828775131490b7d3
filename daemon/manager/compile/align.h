/* Lining up parallel paths: an aligned wire is delayed until the latest one into its module. */
#pragma once

#include "manager/model/model.h"

/* Works out when each module's input arrives, and gives every wire that lags its delay line. */
bool align_task(Manager *manager, Task *task, Problem *problem);

/* Samples by which the wire is delayed, as of the last align_task. */
uint32_t align_lag(const Section *section, const Wire *wire);

/* Keeps the lines, and the sound that is in them, through an alignment that is only tried.
 * align_settle then frees either them or those that took their place. */
void align_set_aside(Task *task);
void align_settle(Manager *manager, Task *task, bool keep_new);

/* Frees the delay lines, before any wire is cut. */
void align_release(Manager *manager, Task *task);
