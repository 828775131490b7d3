#include "detach.h"

#include "task.h"

/* What the task shares with its owner's other objects, or NULL. */
static const char *find_tie(const Manager *manager, const Task *task)
{
    if (task->itbs.count > 0 || task->closes.count > 0)
        return "an ITB";
    for (Section *section = NULL; task_next_section(task, &section);) {
        if (section->fifo && !(section->fifo->implicit && fifo_end(section->fifo, section).inside))
            return "a FIFO";
        EACH_WIRE (wire, section) {
            const Section *other = wire->other;
            if (section_is_itb(other) && other->itb.opener->owner != &manager->host)
                return "an ITB";
        }
    }
    return NULL;
}

void task_hand_over(Manager *manager, Task *task)
{
    Client *from = task->owner;
    Client *to = &manager->host;
    size_t memory = task->memory;
    for (Section *section = NULL; task_next_section(task, &section);) {
        Fifo *fifo = section->fifo;
        if (fifo && fifo->owner == from) {
            memory += fifo->block->bytes;
            fifo->owner = to;
            list_move(&from->fifos, &to->fifos, &fifo->link, NULL);
        }
    }
    from->memory -= memory;
    to->memory += memory;
    from->modules -= task->modules.count;
    to->modules += task->modules.count;
    task->owner = to;
    list_move(&from->tasks, &to->tasks, &task->owner_link, NULL);
}

static Task *find_detached(const Manager *manager, const char *name)
{
    Task *task = task_find(manager, &manager->host, name);
    return task && task->owner == &manager->host ? task : NULL;
}

bool task_check_detach(const Manager *manager, const Task *task, const Task *leaving,
                       Problem *problem)
{
    if (find_tie(manager, task))
        return problem_set(problem, kdspWrongState, "%s uses %s, so it cannot outlive its client",
                           task->name, find_tie(manager, task));
    const Task *namesake = find_detached(manager, task->name);
    if (namesake && (namesake != leaving || namesake->standard))
        return problem_set(problem, kdspNameInUse,
                           "a task named %s is already installed; choose another name%s",
                           task->name, namesake->standard ? "" : ", or replace it");
    return leaving || manager->host.tasks.count < MAX_CLIENT_TASKS ||
           problem_set(problem, kdspLimitReached, "the limit is %d detached tasks",
                       MAX_CLIENT_TASKS);
}

bool task_detach(Manager *manager, Task *task, bool replace, Problem *problem)
{
    if (!task_require_inserted(task, true, problem))
        return false;
    if (task->owner == &manager->host)
        return true;
    Task *old = replace ? find_detached(manager, task->name) : NULL;
    if (!task_check_detach(manager, task, old, problem))
        return false;
    task_finish_replacement(manager, task);
    if (old)
        task_dispose(manager, old);
    task_hand_over(manager, task);
    return true;
}
