#include "pool.h"

#include "manager/manager.h"
#include "manager/task.h"

#include <rtm/fifo.h>

static void *find(const Dsp *dsp, uint32_t handle, ObjectKind kind)
{
    return handles_find(&dsp->manager->handles, handle, kind);
}

/* NULL if the task has been started or stopped since. */
static Task *current_task(const Dsp *dsp, const Event *event)
{
    Task *task = find(dsp, event->handle, OBJECT_TASK);
    return task && !task->standard && task->run.serial == event->serial ? task : NULL;
}

static void on_stopped(Dsp *dsp, const Event *event)
{
    Task *task = current_task(dsp, event);
    if (!task || event->detail > kdspStopNotFinite)
        return;
    const Module *culprit = find(dsp, event->culprit, OBJECT_MODULE);
    char detail[kdspNameSize + 16] = "";
    if (culprit && (event->detail == kdspStopBadPush || event->detail == kdspStopBadPop)) {
        if (event->section < culprit->type->section_count)
            snprintf(detail, sizeof detail, "section %s",
                     culprit->sections[event->section].is.name);
        else
            snprintf(detail, sizeof detail, "it has no section %u", event->section);
    }
    task_halt(dsp->manager, task, (DSPStopReason)event->detail, culprit, *detail ? detail : NULL,
              &event->frame);
}

static void on_started(const Dsp *dsp, const Event *event)
{
    Task *task = current_task(dsp, event);
    if (task)
        task->run.active = task->run.active_later;
}

static void on_faded(const Dsp *dsp, const Event *event)
{
    Task *task = find(dsp, event->handle, OBJECT_TASK);
    if (!task || !task->replacement.predecessor)
        return;
    task->replacement.faded = true;
    dsp->pool->listener.on_faded(dsp->pool->listener.context);
}

static void on_cut(Dsp *dsp, const Event *event)
{
    Task *task = find(dsp, event->handle, OBJECT_TASK);
    if (!task)
        return;
    task->run.cuts++;
    Notice notice = {kdspTaskCutMessage, task, find(dsp, event->culprit, OBJECT_MODULE),
                     .frame = &event->frame};
    manager_notify(dsp->manager, notice, "%s overran its time, and lost a frame", task->name);
}

static const Task *task_at_end(const Fifo *fifo, bool writes)
{
    const Section *section = writes ? fifo->writer : NULL;
    for (unsigned i = 0; i < FIFO_READERS && !writes && !section; i++)
        section = fifo->readers[i];
    return section ? section->module->task : NULL;
}

static void on_fifo(Dsp *dsp, const Event *event)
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
    const Fifo *fifo = find(dsp, event->handle, OBJECT_FIFO);
    for (size_t i = 0; fifo && i < sizeof conditions / sizeof *conditions; i++) {
        if (!(event->detail & conditions[i].condition))
            continue;
        const Task *task = task_at_end(fifo, conditions[i].condition >= kdspFIFOFull);
        Notice notice = {conditions[i].kind, task, .fifo = fifo, .frame = &event->frame};
        manager_notify(dsp->manager, notice, "a FIFO of %s %s", task ? task->name : "no task",
                       conditions[i].text);
    }
}

/* Returns how many more slots it took up. */
static uint32_t on_message(Dsp *dsp, const Event *event, const EventRing *ring, uint32_t next)
{
    Event data[kdspMaxMessageSize / sizeof(Event)];
    size_t bytes = event->detail < sizeof data ? event->detail : sizeof data;
    uint32_t slots = (uint32_t)((bytes + sizeof(Event) - 1) / sizeof(Event));
    for (uint32_t i = 0; i < slots; i++)
        data[i] = ring->entries[(next + i) % EVENT_ENTRIES];
    const Module *module = find(dsp, event->handle, OBJECT_MODULE);
    if (module) {
        Notice notice = {kdspModuleMessage, module->task,       module,
                         .data = data,      .data_size = bytes, .frame = &event->frame};
        manager_notify(dsp->manager, notice, "%s of %s sent %zu bytes", module->id,
                       module->task->name, bytes);
    }
    return slots;
}

static void collect(Dsp *dsp, EventRing *ring)
{
    uint32_t tail = atomic_load(&ring->tail);
    uint32_t count = atomic_load(&ring->head) - tail;
    for (uint32_t i = 0; i < count && count <= EVENT_ENTRIES; i++) {
        Event event = ring->entries[(tail + i) % EVENT_ENTRIES];
        if (event.kind == EVENT_TASK_STOPPED)
            on_stopped(dsp, &event);
        else if (event.kind == EVENT_TASK_STARTED)
            on_started(dsp, &event);
        else if (event.kind == EVENT_TASK_CUT)
            on_cut(dsp, &event);
        else if (event.kind == EVENT_TASK_FADED)
            on_faded(dsp, &event);
        else if (event.kind == EVENT_FIFO)
            on_fifo(dsp, &event);
        else if (event.kind == EVENT_FIFO_PASSED)
            dsp->pool->listener.on_fifo_passed(dsp->pool->listener.context, event.handle);
        else if (event.kind == EVENT_MESSAGE)
            i += on_message(dsp, &event, ring, tail + i + 1);
    }
    atomic_store(&ring->tail, tail + count);
}

void dsp_collect_events(Dsp *dsp)
{
    uint32_t serial = dsp->manager->task_serial;
    for (ListIndex list = 0; list < LIST_COUNT; list++)
        collect(dsp, &dsp->shared->lists[list].events);
    if (dsp->manager->task_serial != serial)
        pool_sync(dsp->pool);
}
