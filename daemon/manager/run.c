#include "run.h"

#include "gpb.h"
#include "manager/model/orders.h"

#define REASON_TEXT(SYMBOL, NUMBER, NAME, TEXT) [NUMBER] = (TEXT),
static const char *const reason_texts[] = {DSP_STOP_REASONS(REASON_TEXT)};

static void set_state(Manager *manager, Task *task, bool now, bool later, uint32_t delay)
{
    task->run.active = now;
    task->run.active_later = later;
    task->run.was_started |= later;
    task->run.delay = delay;
    task->run.serial = ++manager->task_serial;
    task_order_state(manager, task);
}

static void set_reason(Task *task, DSPStopReason reason)
{
    task->run.reason = reason;
    *task->run.culprit = '\0';
    snprintf(task->run.reason_text, sizeof task->run.reason_text, "%s", reason_texts[reason]);
}

void run_begin(Manager *manager, Task *task)
{
    set_state(manager, task, false, false, 0);
    set_reason(task, kdspNotStopped);
}

void run_end(Manager *manager, Task *task)
{
    if (task->run.active)
        set_reason(task, kdspStopRequested);
    task->run.active = task->run.active_later = false;
    task->run.serial = ++manager->task_serial;
}

void run_switch(Manager *manager, Switch wanted)
{
    Task *task = wanted.task;
    bool was_active = task->run.active;
    set_state(manager, task, wanted.delay ? was_active : wanted.active, wanted.active,
              wanted.delay);
    if (wanted.active) {
        set_reason(task, kdspNotStopped);
        manager_notify(manager, (Notice){kdspTaskActiveMessage, .task = task}, "%s was started",
                       task->name);
    } else if (was_active && !task->run.active) {
        set_reason(task, kdspStopRequested);
        manager_notify(manager, (Notice){kdspTaskInactiveMessage, .task = task, .asked = true},
                       "%s was stopped", task->name);
    }
}

/* A player that crosses DSPs is heard later than it starts, so the other tasks wait for it. */
static uint32_t lead_of(const Task *task)
{
    return task->standing.rank == RANK_PLAY ? task->placement.latency : 0;
}

void run_cue_together(const Switch *switches, size_t count)
{
    uint32_t longest = 0;
    bool spans = false;
    for (size_t i = 0; i < count; i++) {
        const Task *task = switches[i].task;
        longest = MAX(lead_of(task), longest);
        spans |=
            task->placement.parts.count > 1 ||
            task->placement.parts.items[0].dsp != switches[0].task->placement.parts.items[0].dsp;
    }
    for (size_t i = 0; spans && i < count; i++) {
        switches[i].task->run.cued = true;
        switches[i].task->run.cue_lag = longest - lead_of(switches[i].task);
    }
}

void run_skip_delay(Task *task)
{
    task->run.active = task->run.active_later;
    task->run.delay = 0;
}

void task_halt(Manager *manager, Task *task, DSPStopReason reason, const Module *culprit,
               const char *detail, const uint64_t *frame)
{
    set_state(manager, task, false, false, 0);
    if (reason >= kdspStopBadPush)
        gpb_release(task);
    task->run.reason = reason;
    snprintf(task->run.culprit, sizeof task->run.culprit, "%s", culprit ? culprit->id : "");
    snprintf(task->run.reason_text, sizeof task->run.reason_text, "%s%s%s%s%s",
             reason_texts[reason], culprit ? ", in module " : "", culprit ? culprit->id : "",
             detail ? ": " : "", detail ? detail : "");
    Notice notice = {kdspTaskInactiveMessage, .task = task, .module = culprit, .frame = frame};
    manager_notify(manager, notice, "%s is inactive: %s", task->name, task->run.reason_text);
}
