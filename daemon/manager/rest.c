#include "rest.h"

#include "manager/model/section.h"
#include "run.h"

/* An installed task that only works on what others play or record. */
static bool is_effect(const Manager *manager, const Task *task)
{
    bool in_path = task->standing.rank == RANK_PREPROCESS ||
                   task->standing.rank == RANK_POSTPROCESS || task->standing.rank == RANK_OUTPUT;
    if (!in_path || task->owner != &manager->host || task->run.active != task->run.active_later)
        return false;
    EACH_MODULE (module, task)
        if (!module_first_section(module, kdspInputSection) &&
            !module_first_section(module, kdspInputFIFOSection))
            return false;
    return true;
}

static bool is_running(const Task *task)
{
    return task->standing.list == kdspRealTimeList && !task->standard && task_is_on(task);
}

bool rest_is_barred_by(const Manager *manager, const Task *task)
{
    return is_running(task) && !is_effect(manager, task);
}

bool rest_is_allowed(const Manager *manager, double *tail_seconds)
{
    *tail_seconds = 0;
    LIST_EACH (Task, task, &manager->tasks[kdspRealTimeList], link) {
        if (rest_is_barred_by(manager, task))
            return false;
        for (size_t i = 0; is_running(task) && i < task->modules.count; i++) {
            const Module *module = task->modules.items[i];
            *tail_seconds +=
                ((double)module->design.latency + module->design.tail) / module->instance.rate;
        }
    }
    return manager->levels.monitor_gain == 0;
}
