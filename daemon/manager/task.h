/* A task's life: made, inserted, started, stopped, removed, disposed of. */
#ifndef RTM_DAEMON_TASK_H
#define RTM_DAEMON_TASK_H

#include "manager/model/orders.h"

Task *task_new(Manager *manager, Client *owner, const char *name, Problem *problem);
void task_dispose(Manager *manager, Task *task);
void task_dispose_all(Manager *manager, Client *owner);

/* Among the client's own, then the detached ones, then the rest. */
Task *task_find(const Manager *manager, const Client *client, const char *name);

bool task_require_inserted(const Task *task, bool inserted, Problem *problem);

/* A place in a list: before `next`, or at the end. */
typedef struct Placement {
    DSPTaskList list;
    Task *next;
    Rank rank;
} Placement;

bool task_place(const Manager *manager, DSPTaskList list, DSPPosition position, Task *reference,
                Placement *placement, Problem *problem);
bool task_insert(Manager *manager, Task *task, Placement placement, Problem *problem);
void task_remove(Manager *manager, Task *task);

typedef struct Switch {
    Task *task;
    bool active;
    uint32_t delay;
} Switch;

/* Starts and stops tasks together, or not at all. */
bool task_switch(Manager *manager, const Switch *switches, size_t count, Problem *problem);

/* Stops a task for a reason of the DSP's or the manager's own, and tells its owner. `detail` and
 * `culprit` may be NULL. */
void task_halt(Manager *manager, Task *task, DSPStopReason reason, const Module *culprit,
               const char *detail, const uint64_t *frame);

/* Only while it is not inserted. */
bool task_set_placement(Task *task, bool anywhere, uint32_t split, Problem *problem);
void task_configure(Manager *manager, Task *task, int priority, DSPFaultAction on_fault);

#endif
