#include "container.h"

#include "memory.h"

bool container_is_mapped(const Section *section)
{
    return section->shape.container && section->shape.container->file >= 0;
}

Section *container_owner(Section *section)
{
    for (size_t i = 0; section->is.kind == kdspDataSection && i < section->wires.count; i++)
        if (!section->wires.items[i].outgoing)
            return container_owner(section->wires.items[i].other);
    return section;
}

bool data_has_container(const Section *section)
{
    uint32_t flags = section->is.flags;
    bool dynamic = section->module && section->module->type->demand_cache && !(flags & kdspStatic);
    return dynamic || !(flags & kdspAnyBank) || flags & (kdspLoad | kdspSave);
}

static bool needs_container(Section *section)
{
    if (section->is.kind == kdspDataSection)
        return data_has_container(section) && container_owner(section) == section;
    return section_feeds_loop(section) ||
           (!section_is_fifo(section) && section->wires.count == 0 && !section->fifo);
}

/* In place of any that it has. */
static Block *make_container(Manager *manager, Section *section, Problem *problem)
{
    Task *task = section->module->task;
    block_retire(manager, task->owner, task, &section->shape.container);
    Block *container = block_new(manager, task->owner, task, section_bytes(section), problem);
    if (!container)
        return NULL;
    container->source = section;
    block_want(manager, container, instance_dsps(&section->module->instance));
    section->shape.container = container;
    return container;
}

bool container_provide(Manager *manager, Section *section, Problem *problem)
{
    Task *task = section->module->task;
    Block *container = section->shape.container;
    bool needed = needs_container(section);
    if (container &&
        (container_is_mapped(section) || (needed && container->bytes == section_bytes(section))))
        block_want(manager, container, instance_dsps(&section->module->instance));
    else if (needed)
        return make_container(manager, section, problem);
    else
        block_retire(manager, task->owner, task, &section->shape.container);
    return true;
}

void containers_drop_unsent(Manager *manager, Task *task)
{
    for (Section *section = NULL; task_next_section(task, &section);) {
        if (section->shape.container && !section->shape.container->sent &&
            !container_is_mapped(section))
            block_retire(manager, task->owner, task, &section->shape.container);
        EACH_WIRE (wire, section)
            if (wire->line && !wire->line->sent)
                block_retire(manager, task->owner, task, &wire->line);
    }
}

Block *container_share(Manager *manager, Section *section, Problem *problem)
{
    const char *fault = NULL;
    section = container_owner(section);
    if (container_is_mapped(section))
        return section->shape.container;
    if (!section->module || section_is_fifo(section) || section->is.type == kdspPrivate ||
        (section->is.kind == kdspDataSection && !data_has_container(section)))
        fault = "it is private, or has no container in local memory";
    else if (section->module->task->standing.was_inserted)
        fault = "that must be done before its task is first inserted";
    if (fault)
        return problem_null(problem, kdspWrongState, "%s cannot be mapped: %s",
                            section_label(section).text, fault);
    return make_container(manager, section, problem);
}
