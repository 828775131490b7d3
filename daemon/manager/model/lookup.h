/* Finding tasks, modules and sections, and requiring them to be in some state. */
#pragma once

#include "section.h"

/* Visits the real-time list, the timeshare list, then the rest. Start with NULL. */
Task *manager_next_task(const Manager *manager, const Task *task);
/* Among the client's own, then the detached ones, then the rest. */
Task *task_find(const Manager *manager, const Client *client, const char *name);
bool task_require_inserted(const Task *task, bool inserted, Problem *problem);

/* `length` bytes of `id` are compared. Both return NULL if there is no such module. */
Module *module_lookup(const Task *task, const char *id, size_t length);
Module *module_find(const Task *task, const char *id, size_t length, Problem *problem);
Section *module_find_section(Module *module, const char *name, Problem *problem);
bool module_require_present(const Module *module, Problem *problem);
