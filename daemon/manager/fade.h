/* The fade by which a new task takes over from an old one. */
#pragma once

#include "manager/model/model.h"

/* Takes the memory that the fade needs, if there will be anything to hear. */
bool fade_prepare(Manager *manager, const Task *task, Task *old, Problem *problem);
/* `side_by_side` says whether there is time to run both tasks. Returns the frames after which the
 * old one is to stop and the new one to start, or 0 if the old one need not stop. */
uint32_t fade_begin(Manager *manager, Task *task, Task *old, bool side_by_side);
/* Leaves the two tasks with no fade, and no tie to each other. */
void fade_end(Manager *manager, Task *task, Task *old);
