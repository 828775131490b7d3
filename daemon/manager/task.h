/* A task's life: made, inserted, started, stopped, removed, disposed of. */
#ifndef RTM_DAEMON_TASK_H
#define RTM_DAEMON_TASK_H

#include "manager/model/lookup.h"
#include "manager/model/orders.h"
#include "run.h"

Task *task_new(Manager *manager, Client *owner, const char *name, Problem *problem);
void task_dispose(Manager *manager, Task *task);
void task_dispose_all(Manager *manager, Client *owner);

bool task_find_insertion(const Manager *manager, DSPTaskList list, DSPPosition position,
                         Task *reference, Insertion *insertion, Problem *problem);
bool task_insert(Manager *manager, Task *task, Insertion insertion, Problem *problem);
void task_remove(Manager *manager, Task *task);
/* Disposes of the task's predecessor now, if it has one. */
void task_finish_replacement(Manager *manager, Task *task);

/* Starts and stops tasks together, or not at all. */
bool task_switch(Manager *manager, const Switch *switches, size_t count, Problem *problem);

void task_configure(Manager *manager, Task *task, int priority, DSPFaultAction on_fault);

#endif
