/* What the order of the lists means for the intertask buffers, and for the tasks that use them. */
#pragma once

#include "manager/model/model.h"

/* Works out from the lists where each ITB is open and lies, and which tasks are blocked. Tasks
 * whose programs that makes stale are invalidated. */
void survey_lists(Manager *manager);
/* Whether the ITB is open where the task is. */
bool survey_finds_open(const Section *section, const Task *task);
