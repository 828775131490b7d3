/* A task's life: made, inserted, started, stopped, detached, removed, disposed of. */
#pragma once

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

/* A task's outline is the task file that it was made from, less the values, or else any object that
 * a client gave it. It counts as the task's memory. This gives the text for outline_put, or NULL if
 * the task may not hold it. */
char *outline_print(const Manager *manager, const Task *task, const cJSON *json, Problem *problem);
/* Takes over `text`, which may be NULL. */
void outline_put(Manager *manager, Task *task, char *text);

/* Hands the task over to rtmd itself, so that it outlives its client. */
bool task_detach(Manager *manager, Task *task, bool replace, Problem *problem);
/* Its two halves. `leaving` is a detached task that is to make way, or NULL. */
bool task_check_detach(const Manager *manager, const Task *task, const Task *leaving,
                       Problem *problem);
void task_hand_over(Manager *manager, Task *task);
