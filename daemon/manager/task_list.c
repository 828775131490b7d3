#include "task_list.h"

#include "manager/compile/compile.h"
#include "manager/compile/survey.h"
#include "manager/model/orders.h"
#include "run.h"

bool task_list_compile(Manager *manager, ListIndex list, Problem *problem)
{
    if (!orders_need_program(manager, list))
        return true;
    survey_lists(manager);
    LIST_EACH (Task, task, task_list_of(manager, list), link)
        if (!task->compilation.current && !compile_task(manager, task, problem))
            return problem_locate(problem, "%s", task->name);
    return true;
}

/* Such a task has lost a FIFO or an ITB, and has no memory left for a container in its place. */
static bool compile_or_halt(Manager *manager, Task *task)
{
    Problem problem;
    if (task->compilation.current || compile_task(manager, task, &problem))
        return true;
    if (task->run.active && !task->standard)
        task_halt(manager, task, kdspStopNotRestored, NULL, problem.text, NULL);
    return compile_empty_task(manager, task);
}

bool task_list_complete(Manager *manager, ListIndex list)
{
    if (!orders_need_program(manager, list))
        return true;
    survey_lists(manager);
    LIST_EACH (Task, task, task_list_of(manager, list), link)
        if (!compile_or_halt(manager, task))
            return false;
    return true;
}

typedef ARRAY(const Part *) Parts;

/* Keeps the list's order among equals. */
static bool insert_by_priority(Parts *parts, const Part *part)
{
    if (!ARRAY_APPEND(parts, part))
        return false;
    size_t at = parts->count - 1;
    for (; part->task->standing.list == kdspTimeshareList && at > 0; at--) {
        if (parts->items[at - 1]->task->standing.priority >= part->task->standing.priority)
            break;
        parts->items[at] = parts->items[at - 1];
    }
    parts->items[at] = part;
    return true;
}

static void count_in(Program *header, const Part *part)
{
    const Compiled *compiled = &part->compiled;
    header->bytes += compiled->program->bytes;
    header->task_count++;
    header->slots = MAX(header->slots, part->slot + 1);
    header->end_count += compiled->program->end_count;
    header->spill_bytes = MAX(header->spill_bytes, compiled->spill_end);
}

bool task_list_assemble(Manager *manager, uint32_t dsp, ListIndex list, Bytes *program)
{
    Program header = {.bytes = sizeof header, .rate = manager->gear.rate};
    Parts parts = {0};
    bool whole = true;
    LIST_EACH (Task, task, task_list_of(manager, list), link)
        EACH_PART (part, task)
            whole = whole && (part->dsp != dsp || insert_by_priority(&parts, part));
    for (size_t i = 0; i < parts.count; i++)
        count_in(&header, parts.items[i]);
    whole = whole && ARRAY_RESERVE(program, header.bytes) &&
            bytes_append(program, &header, sizeof header);
    for (size_t i = 0; whole && i < parts.count; i++)
        bytes_append(program, parts.items[i]->compiled.program,
                     parts.items[i]->compiled.program->bytes);
    free(parts.items);
    return whole;
}
