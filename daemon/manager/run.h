/* A task's run state. These calls cannot fail: task.h has the ones that check. */
#pragma once

#include "manager/model/model.h"

typedef struct Switch {
    Task *task;
    bool active;
    uint32_t delay;
} Switch;

/* As the task enters a list, and as it leaves. Both times it is left stopped. */
void run_begin(Manager *manager, Task *task);
void run_end(Manager *manager, Task *task);
void run_switch(Manager *manager, Switch wanted);
/* After run_switch, has tasks that span DSPs switch in step with the sound. */
void run_cue_together(const Switch *switches, size_t count);
/* A delayed start or stop happens now. */
void run_skip_delay(Task *task);
/* Stops a task for a reason of the DSP's or the manager's own, and tells its owner. `detail` and
 * `culprit` may be NULL. */
void task_halt(Manager *manager, Task *task, DSPStopReason reason, const Module *culprit,
               const char *detail, const uint64_t *frame);

/* It runs now, or will after a delay. */
static inline bool task_is_on(const Task *task)
{
    return task->run.active || task->run.active_later;
}
