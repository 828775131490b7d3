#include "task.h"

#include <stdio.h>

static DSPError load_resampler(Task *task, const TaskShape *shape, const DSPDeviceInfo *gear)
{
    char values[32];
    snprintf(values, sizeof values, "{\"%s\": %u}", shape->records ? "to" : "from", shape->rate);
    DSPModuleOptions options = {DSP_SIZED(DSPModuleOptions), .parameters = values};
    DSPModuleInfo info = {DSP_SIZED(DSPModuleInfo)};
    DSPError error = DSPLoadModule(task->task, shape->records ? "resample_to" : "resample",
                                   &options, &task->resampler);
    if (!error)
        error = DSPGetModuleInfo(task->resampler, &info);
    task->latency = (double)info.latency / (shape->records ? shape->rate : gear->rate);
    task->frame = (double)gear->frame / gear->rate;
    return error;
}

static DSPError connect_sound(const Task *task, DSPDevice *device, bool records)
{
    DSPSection *from = NULL;
    DSPSection *to = NULL;
    DSPError error = StdSndGetStreamSections(device, &from, &to);
    if (!error)
        error = DSPGetSection(task->resampler, records ? "in" : "out", records ? &to : &from);
    return error ? error : DSPConnectSections(from, to, kdspDirectConnection);
}

static DSPError attach_fifo(Task *task, const TaskShape *shape, uint32_t channels)
{
    DSPSection *port = NULL;
    DSPError error = DSPGetSection(task->resampler, shape->records ? "out" : "in", &port);
    size_t bytes = shape->capacity * channels * sizeof(float);
    return error ? error : DSPNewFIFO(port, bytes, &task->fifo);
}

DSPError task_open(Task *task, DSPDevice *device, const TaskShape *shape)
{
    DSPDeviceInfo gear = {DSP_SIZED(DSPDeviceInfo)};
    DSPError error = DSPUpdateCPUDeviceInfo(device, &gear);
    if (!error)
        error = DSPNewTask(device, shape->name, &task->task);
    if (!error)
        error = load_resampler(task, shape, &gear);
    if (!error)
        error = connect_sound(task, device, shape->records);
    if (!error)
        error = attach_fifo(task, shape, gear.channels);
    if (!error)
        error = StdSndInsertTask(task->task, shape->records ? kdspRecordPoint : kdspPlayPoint);
    return error;
}

void task_close(Task *task)
{
    if (task->task)
        DSPDisposeTask(task->task);
    if (task->fifo)
        DSPDisposeFIFO(task->fifo);
    *task = (Task){0};
}
