/* Compiling one task to its part of a frame program. */
#pragma once

#include "manager/model/model.h"

/* Gives each part its program, for the room that the last survey left it, and says in each section
 * where it went. */
bool compile_task(Manager *manager, Task *task, Problem *problem);

/* Gives it a program that only opens its ITBs, and mutes what it would have replaced. */
bool compile_empty_task(Manager *manager, Task *task);

/* Drops the programs of a task that is in no list, and all that they added to its estimates. */
void compile_forget(Task *task);

/* Whether the task's modules are missing from its programs, so that it is worth compiling again. */
bool compile_left_empty(const Task *task);
