/* Guaranteed processing bandwidth: what tasks cost, and who is let in. */
#pragma once

#include "manager/model/model.h"

uint64_t gpb_frame_ns(const Manager *manager);
uint64_t gpb_capacity_ns(const Manager *manager, uint32_t dsp);
uint64_t gpb_reserved_ns(const Manager *manager, uint32_t dsp);

/* What nobody has reserved on each DSP, but for `task`, which may be NULL. */
void gpb_count_free(const Manager *manager, const Task *task, uint64_t free_ns[MAX_DSPS]);

bool gpb_uses_actual(const Module *module);
uint64_t gpb_module_estimate_ns(const Module *module);

/* What it needs in a frame, whether or not it is counted. */
uint64_t gpb_module_cost_ns(const Module *module);

typedef struct TaskCost {
    uint64_t estimate_ns, actual_ns, needed_ns;
} TaskCost;

TaskCost gpb_part_cost(const Part *part);
TaskCost gpb_task_cost(const Task *task);
uint64_t gpb_task_reserved_ns(const Task *task);

/* Reserves the cost of a compiled task in a list, for all its parts or for none. */
bool gpb_admit(Manager *manager, Task *task, Problem *problem);

/* After a change to a task that may hold a reservation. A lower cost is never refused. */
bool gpb_readmit(Manager *manager, Task *task, Problem *problem);

/* The same after a change that does not raise the cost, which is never refused. */
void gpb_keep_admitted(Manager *manager, Task *task);
/* Reserves as much of what the part lacks as `*free_ns` allows, and takes that from it. */
void gpb_grow(Part *part, uint64_t *free_ns);
void gpb_release(Task *task);

/* Frees what a task has reserved, while one that never runs beside it is admitted. */
void gpb_lend(Task *task);
/* The borrower is left with only what it needs beyond the loan. */
void gpb_take_back(Task *lender, Task *borrower);

/* In a new gear: whether the tasks that hold reservations still fit, but for those being replaced.
 */
bool gpb_check_all(const Manager *manager, Problem *problem);
/* Once they do and the gear is taken, reserves anew for each. */
void gpb_reserve_all(Manager *manager);
