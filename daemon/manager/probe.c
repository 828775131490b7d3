#include "probe.h"

#include "gpb.h"
#include "manager/model/lookup.h"
#include "manager/model/orders.h"
#include "manager/model/parts.h"
#include "task_list.h"

/* The first ITB that the task reads, or the last output that writes one. */
static const Section *find_end(const Task *task, bool is_out, Problem *problem)
{
    const Section *found = NULL;
    EACH_TASK_WIRE (wire, section, task)
        if (section_is_itb(wire->other) && wire->outgoing == is_out && (is_out || !found))
            found = is_out ? section : wire->other;
    if (!found)
        problem_set(problem, kdspNotFound, "%s has no \"%s\"; name one of its modules", task->name,
                    is_out ? "out" : "in");
    return found;
}

static const Section *find_section(const Task *task, const char *wire, Problem *problem)
{
    if (strcmp(wire, "in") == 0 || strcmp(wire, "out") == 0)
        return find_end(task, *wire == 'o', problem);
    size_t length = strcspn(wire, ".");
    Module *module = module_find(task, wire, length, problem);
    if (!module)
        return NULL;
    if (wire[length])
        return module_find_section(module, wire + length + 1, problem);
    const Section *output = module_first_section(module, kdspOutputSection);
    if (!output)
        problem_set(problem, kdspNotFound, "%s has no output; name a section, as in %s.in",
                    module->id, module->id);
    return output;
}

const Section *probe_find_wire(const Task *task, const char *wire, Problem *problem)
{
    const Section *section =
        task_require_inserted(task, true, problem) ? find_section(task, wire, problem) : NULL;
    if (!section)
        return NULL;
    if (!parts_prober_of(task, section))
        return problem_null(
            problem, kdspBadConnection,
            "%s cannot be probed, since its channels are on several DSPs; probe \"out\", or "
            "give the task \"split\": 1",
            section_label(section).text);
    bool on_stack =
        section->module && section->module->type->demand_cache && section->is.flags & kdspAnyBank;
    if (section->is.type == kdspFloat32 && section->is.kind != kdspDataSection &&
        !section_is_fifo(section) && !on_stack)
        return section;
    return problem_null(
        problem, kdspBadConnection,
        "%s cannot be probed: only a frame of float32 that the DSP itself loads and saves can",
        section_label(section).text);
}

bool probe_attach(Manager *manager, Fifo *fifo, Task *task, const Section *section,
                  Problem *problem)
{
    fifo->probe = (Probe){.made = true, .task = task, .section = section};
    atomic_store(&fifo->block->header->dsp_writes, true);
    list_insert(&task->probes, &fifo->probe.link, NULL);
    task_invalidate(manager, task);
    return task_list_compile(manager, task_list_index(task), problem) &&
           gpb_readmit(manager, task, problem);
}

void probe_detach(Manager *manager, Fifo *fifo)
{
    Task *task = fifo->probe.task;
    if (!task)
        return;
    list_remove(&task->probes, &fifo->probe.link);
    fifo->probe = (Probe){.made = true};
    atomic_store(&fifo->block->header->finished, true);
    task_invalidate(manager, task);
}

void probe_detach_all(Manager *manager, Task *task)
{
    while (task->probes.first)
        probe_detach(manager, LIST_MEMBER(task->probes.first, Fifo, probe.link));
}
