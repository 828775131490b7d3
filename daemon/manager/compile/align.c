#include "align.h"

#include "manager/model/memory.h"
#include "manager/model/timing.h"

uint32_t align_lag(const Section *section, const Wire *wire)
{
    const Section *from = wire->outgoing ? section : wire->other;
    const Section *to = wire->outgoing ? wire->other : section;
    bool lags = wire->aligned && to->is.kind == kdspInputSection && to->is.type == kdspFloat32 &&
                !wire_is_loop(section, wire);
    return lags ? (uint32_t)lround(to->module->arrival - timing_ready_at(from)) : 0;
}

/* A wire between two modules has its line at the source's end. */
static bool provide_line(Manager *manager, const Section *section, Wire *wire, Problem *problem)
{
    Task *task = section->module->task;
    size_t lag = wire->outgoing || section_is_itb(wire->other) ? align_lag(section, wire) : 0;
    size_t bytes = lag ? sizeof(LagLine) + lag * wire->count * sizeof(float) : 0;
    if (bytes == (wire->line ? wire->line->bytes : 0))
        return true;
    if (wire->line != wire->set_aside)
        block_retire(manager, task->owner, task, &wire->line);
    wire->line = bytes ? block_new(manager, task->owner, task, bytes, problem) : NULL;
    task->compilation.has_lines |= bytes > 0;
    return wire->line || !bytes;
}

bool align_task(Manager *manager, Task *task, Problem *problem)
{
    timing_find_arrivals(task);
    EACH_TASK_WIRE (wire, section, task)
        if (!provide_line(manager, section, wire, problem))
            return false;
    return true;
}

void align_set_aside(Task *task)
{
    EACH_TASK_WIRE (wire, section, task)
        wire->set_aside = wire->line;
}

void align_settle(Manager *manager, Task *task, bool keep_new)
{
    EACH_TASK_WIRE (wire, section, task) {
        if (wire->line != wire->set_aside)
            block_retire(manager, task->owner, task, keep_new ? &wire->set_aside : &wire->line);
        wire->line = keep_new ? wire->line : wire->set_aside;
        wire->set_aside = NULL;
    }
}

void align_release(Manager *manager, Task *task)
{
    if (task->compilation.has_lines)
        EACH_TASK_WIRE (wire, section, task)
            block_retire(manager, task->owner, task, &wire->line);
    task->compilation.has_lines = false;
}
