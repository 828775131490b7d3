#include "list.h"

#include "compile/compile.h"
#include "itb.h"
#include "task.h"

bool list_compile(Manager *manager, ListIndex list, Problem *problem)
{
    if (!manager->orders.lists[list].program)
        return true;
    itb_survey(manager);
    CHAIN_EACH (Task, task, list_tasks(manager, list), link)
        if (!task->compiled.program && !compile_task(manager, task, problem))
            return problem_locate(problem, "%s", task->name);
    return true;
}

/* Such a task has lost a FIFO or an ITB, and has no memory left for a container in its place. */
static bool compile_or_halt(Manager *manager, Task *task)
{
    Problem problem;
    if (task->compiled.program || compile_task(manager, task, &problem))
        return true;
    if (task->active && !task->standard)
        task_halt(manager, task, kdspStopNotRestored, NULL, problem.text, NULL);
    return compile_empty_task(manager, task);
}

typedef ARRAY(const Task *) Tasks;

/* Keeps the list's order among equals. */
static bool insert_by_priority(Tasks *tasks, const Task *task)
{
    if (!ARRAY_APPEND(tasks, task))
        return false;
    size_t at = tasks->count - 1;
    for (; task->list == kdspTimeshareList && at > 0; at--) {
        if (tasks->items[at - 1]->priority >= task->priority)
            break;
        tasks->items[at] = tasks->items[at - 1];
    }
    tasks->items[at] = task;
    return true;
}

bool list_assemble(Manager *manager, ListIndex list, Bytes *program)
{
    Program header = {.bytes = sizeof header, .rate = manager->gear.rate};
    Tasks tasks = {0};
    bool whole = true;
    itb_survey(manager);
    CHAIN_EACH (Task, task, list_tasks(manager, list), link) {
        whole = whole && compile_or_halt(manager, task) && insert_by_priority(&tasks, task);
        if (!whole)
            break;
        header.bytes += task->compiled.program->bytes;
        header.task_count++;
        header.slots = task->slot < header.slots ? header.slots : task->slot + 1;
        header.end_count += task->compiled.program->end_count;
        if (task->compiled.spill_end > header.spill_bytes)
            header.spill_bytes = task->compiled.spill_end;
    }
    whole = whole && ARRAY_RESERVE(program, header.bytes) &&
            bytes_append(program, &header, sizeof header);
    for (size_t i = 0; whole && i < tasks.count; i++)
        bytes_append(program, tasks.items[i]->compiled.program,
                     tasks.items[i]->compiled.program->bytes);
    free(tasks.items);
    return whole;
}
