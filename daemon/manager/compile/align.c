#include "align.h"

#include "manager/connect.h"
#include "manager/model/memory.h"

#include <json/json.h>

enum {
    MAX_ARRIVAL = 1 << 30
};

static double ready_at(const Section *source)
{
    const Module *module = source->module;
    return module ? fmin(module->arrival + module->design.latency, MAX_ARRIVAL) : 0;
}

/* The same for a FIFO that an earlier module of the task writes, in the reader's samples. */
static double fifo_ready_at(const Section *input)
{
    const Module *reader = input->module;
    const Section *source = input->fifo && !section_is_output(input) ? input->fifo->writer : NULL;
    const Module *writer = source ? source->module : NULL;
    if (!writer || writer->task != reader->task || writer->index >= reader->index)
        return 0;
    double rate = writer->instance.rate;
    double fifo_rate = section_is_fifo(source)
                           ? json_fifo_rate(writer->type->description, writer->design.values, rate)
                           : rate;
    double seconds = writer->arrival / rate + writer->design.latency / fifo_rate;
    return fmin(seconds * reader->instance.rate, MAX_ARRIVAL);
}

static double find_arrival(const Module *module)
{
    double latest = 0;
    for (size_t i = 0; i < module->type->section_count; i++) {
        const Section *input = &module->sections[i];
        latest = fmax(latest, fifo_ready_at(input));
        for (size_t k = 0; input->is.kind == kdspInputSection && k < input->wires.count; k++) {
            const Wire *wire = &input->wires.items[k];
            if (!connect_is_loop(input, wire) && ready_at(wire->other) > latest)
                latest = ready_at(wire->other);
        }
    }
    return latest;
}

uint32_t align_lag(const Section *section, const Wire *wire)
{
    const Section *from = wire->outgoing ? section : wire->other;
    const Section *to = wire->outgoing ? wire->other : section;
    bool lags = wire->aligned && to->is.kind == kdspInputSection && to->is.type == kdspFloat32 &&
                !connect_is_loop(section, wire);
    return lags ? (uint32_t)lround(to->module->arrival - ready_at(from)) : 0;
}

/* A wire between two modules has its line at the source's end. */
static bool provide_line(Manager *manager, const Section *section, Wire *wire, Problem *problem)
{
    Task *task = section->module->task;
    size_t lag = wire->outgoing || section_is_itb(wire->other) ? align_lag(section, wire) : 0;
    size_t bytes = lag ? sizeof(LagLine) + lag * wire->count * sizeof(float) : 0;
    if (bytes == (wire->line ? wire->line->bytes : 0))
        return true;
    block_retire(manager, task->owner, task, wire->line);
    wire->line = bytes ? block_new(manager, task->owner, task, bytes, problem) : NULL;
    task->placement.has_lines |= bytes > 0;
    return wire->line || !bytes;
}

bool align_task(Manager *manager, Task *task, Problem *problem)
{
    for (size_t i = 0; i < task->modules.count; i++)
        task->modules.items[i]->arrival = find_arrival(task->modules.items[i]);
    for (Section *section = NULL; task_next_section(task, &section);)
        for (size_t i = 0; i < section->wires.count; i++)
            if (!provide_line(manager, section, &section->wires.items[i], problem))
                return false;
    return true;
}

void align_release(Manager *manager, Task *task)
{
    for (Section *section = NULL; task->placement.has_lines && task_next_section(task, &section);) {
        for (size_t i = 0; i < section->wires.count; i++) {
            block_retire(manager, task->owner, task, section->wires.items[i].line);
            section->wires.items[i].line = NULL;
        }
    }
    task->placement.has_lines = false;
}
