#include "dsp_events.h"

#include "manager/model/orders.h"
#include "run.h"

#include <rtm/fifo.h>

/* A module that causes this many resets, each within the time of the last, is barred for that long.
 */
enum {
    BARRING_RESETS = 8,
    BARRING_MS = 10000
};

/* ---- Events ---- */

static void *find(const Manager *manager, uint32_t handle, ObjectKind kind)
{
    return handles_find(&manager->handles, handle, kind);
}

/* NULL if the task has been started or stopped since. */
static Task *current_task(const Manager *manager, const Event *event)
{
    Task *task = find(manager, event->handle, OBJECT_TASK);
    return task && !task->standard && task->run.serial == event->serial ? task : NULL;
}

static void on_stopped(Manager *manager, Task *task, const Event *event)
{
    const Module *culprit = find(manager, event->culprit, OBJECT_MODULE);
    char detail[kdspNameSize + 16] = "";
    if (culprit && (event->detail == kdspStopBadPush || event->detail == kdspStopBadPop)) {
        if (event->section < culprit->type->section_count)
            snprintf(detail, sizeof detail, "section %s",
                     culprit->sections[event->section].is.name);
        else
            snprintf(detail, sizeof detail, "it has no section %u", event->section);
    }
    task_halt(manager, task, (DSPStopReason)event->detail, culprit, *detail ? detail : NULL,
              &event->frame);
}

static void on_cut(const Manager *manager, const Event *event)
{
    Task *task = find(manager, event->handle, OBJECT_TASK);
    if (!task)
        return;
    task->run.cuts++;
    Notice notice = {kdspTaskCutMessage, task, find(manager, event->culprit, OBJECT_MODULE),
                     .frame = &event->frame};
    manager_notify(manager, notice, "%s overran its time, and lost a frame", task->name);
}

static const Task *task_at_end(const Fifo *fifo, bool writes)
{
    const Section *section = writes ? fifo->writer : NULL;
    for (unsigned i = 0; i < FIFO_READERS && !writes && !section; i++)
        section = fifo->readers[i];
    return section ? section->module->task : NULL;
}

static void on_fifo(const Manager *manager, const Event *event)
{
    static const struct {
        DSPFIFOMode condition;
        DSPMessageKind kind;
        const char *text;
    } conditions[] = {
        {kdspFIFOLow, kdspFIFOLowMessage, "is low"},
        {kdspFIFOEmpty, kdspFIFOEmptyMessage, "is empty"},
        {kdspFIFOUnderrun, kdspFIFOUnderrunMessage, "held too little"},
        {kdspFIFOHigh, kdspFIFOHighMessage, "is high"},
        {kdspFIFOFull, kdspFIFOFullMessage, "is full"},
        {kdspFIFOOverrun, kdspFIFOOverrunMessage, "had too little room"},
    };
    const Fifo *fifo = find(manager, event->handle, OBJECT_FIFO);
    for (size_t i = 0; fifo && i < sizeof conditions / sizeof *conditions; i++) {
        if (!(event->detail & conditions[i].condition))
            continue;
        const Task *task = task_at_end(fifo, conditions[i].condition >= kdspFIFOFull);
        Notice notice = {conditions[i].kind, task, .fifo = fifo, .frame = &event->frame};
        manager_notify(manager, notice, "a FIFO of %s %s", task ? task->name : "no task",
                       conditions[i].text);
    }
}

void manager_take_event(Manager *manager, const Event *event)
{
    Task *task = current_task(manager, event);
    if (event->kind == EVENT_TASK_STOPPED && task && event->detail <= kdspStopNotFinite)
        on_stopped(manager, task, event);
    else if (event->kind == EVENT_TASK_STARTED && task)
        task->run.active = task->run.active_later;
    else if (event->kind == EVENT_TASK_CUT)
        on_cut(manager, event);
    else if (event->kind == EVENT_FIFO)
        on_fifo(manager, event);
}

void manager_take_message(const Manager *manager, const Event *event, const void *data,
                          size_t bytes)
{
    const Module *module = find(manager, event->handle, OBJECT_MODULE);
    if (!module)
        return;
    Notice notice = {kdspModuleMessage, module->task,       module,
                     .data = data,      .data_size = bytes, .frame = &event->frame};
    manager_notify(manager, notice, "%s of %s sent %zu bytes", module->id, module->task->name,
                   bytes);
}

bool manager_take_fade(const Manager *manager, const Event *event)
{
    Task *task = find(manager, event->handle, OBJECT_TASK);
    if (!task || !task->replacement.predecessor)
        return false;
    task->replacement.faded = true;
    return true;
}

/* ---- Resets ---- */

void part_note_reset(const Part *part, uint64_t frames_left)
{
    if (!part->state_unsent && frames_left < part->task->run.delay)
        part->task->run.delay = (uint32_t)frames_left;
}

void module_note_lost(Manager *manager, Module *module, const char *cause)
{
    module->lost = true;
    task_invalidate(manager, module->task);
    if (module->task->standing.list != kdspNoList)
        task_halt(manager, module->task, kdspStopNotRestored, module, cause, NULL);
}

void module_type_note_reset(ModuleType *type, uint64_t now_ms)
{
    type->resets = now_ms - type->last_reset_ms > 2ULL * BARRING_MS ? 1 : type->resets + 1;
    type->last_reset_ms = now_ms;
}

bool module_type_check_resets(const ModuleType *type, uint64_t now_ms, Problem *problem)
{
    return type->resets < BARRING_RESETS || now_ms - type->last_reset_ms > BARRING_MS ||
           problem_set(problem, kdspModuleFailed,
                       "%s has brought the DSP down %u times in a row; mend it, or wait %d seconds",
                       type->name, type->resets, BARRING_MS / 1000);
}

bool task_check_resets(const Task *task, uint64_t now_ms, Problem *problem)
{
    EACH_MODULE (module, task)
        if (!module_type_check_resets(module->type, now_ms, problem))
            return false;
    return true;
}
