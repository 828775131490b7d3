#include "gpb.h"

enum {
    CAPACITY_PERCENT = 80
};

uint64_t gpb_frame_ns(const Manager *manager)
{
    return 1000000000ULL * manager->gear.frame / manager->gear.rate;
}

uint64_t gpb_capacity_ns(const Manager *manager)
{
    uint64_t share = gpb_frame_ns(manager) * CAPACITY_PERCENT / 100;
    return share > manager->overhead_ns ? share - manager->overhead_ns : 0;
}

uint64_t gpb_reserved_ns(const Manager *manager)
{
    uint64_t total = 0;
    CHAIN_EACH (Task, task, &manager->tasks[kdspRealTimeList], link)
        total += task->reserved_ns;
    return total;
}

bool gpb_uses_actual(const Module *module)
{
    return module->asked_gpb_ns == 0 && (module->type->smooth || module->learning.marked_ns > 0);
}

uint64_t gpb_module_estimate_ns(const Module *module)
{
    return module->design.estimate_ns + module->move_ns;
}

uint64_t gpb_module_cost_ns(const Module *module)
{
    uint64_t actual_ns = module->learning.actual_ns;
    return gpb_uses_actual(module) && actual_ns > 0 ? actual_ns : gpb_module_estimate_ns(module);
}

TaskCost gpb_task_cost(const Task *task)
{
    uint64_t overhead_ns = task->compiled.overhead_ns;
    TaskCost cost = {overhead_ns, 0, overhead_ns};
    for (size_t i = 0; i < task->modules.count; i++) {
        const Module *module = task->modules.items[i];
        if (!module->counted)
            continue;
        cost.estimate_ns += gpb_module_estimate_ns(module);
        cost.actual_ns += module->learning.actual_ns;
        cost.needed_ns += gpb_module_cost_ns(module);
    }
    cost.actual_ns += cost.actual_ns ? overhead_ns : 0;
    return cost;
}

/* Timeshare tasks live on what is left over. */
static uint64_t needed_by(const Task *task)
{
    return task->list == kdspRealTimeList ? gpb_task_cost(task).needed_ns : 0;
}

static bool refuse(const char *who, uint64_t needed_ns, uint64_t free_ns, uint64_t capacity_ns,
                   Problem *problem)
{
    problem_set(
        problem, kdspNotEnoughGPB,
        "%s needs %.1f us in each frame, and %.1f us of %.1f us are free; remove a task, or "
        "make this one cheaper",
        who, (double)needed_ns / 1e3, (double)free_ns / 1e3, (double)capacity_ns / 1e3);
    problem->needed_ns = needed_ns;
    problem->free_ns = free_ns;
    return false;
}

static uint64_t free_for(const Manager *manager, const Task *task)
{
    uint64_t capacity_ns = gpb_capacity_ns(manager);
    uint64_t others_ns = gpb_reserved_ns(manager) - task->reserved_ns;
    return capacity_ns > others_ns ? capacity_ns - others_ns : 0;
}

static bool reserve(Manager *manager, Task *task, Problem *problem)
{
    manager->orders.budgets = true;
    uint64_t needed_ns = needed_by(task);
    uint64_t free_ns = free_for(manager, task);
    if (!manager->unlimited && needed_ns > task->reserved_ns && needed_ns > free_ns)
        return refuse(task->name, needed_ns, free_ns, gpb_capacity_ns(manager), problem);
    /* Growth that was only learned is no promise, however often the task is admitted again. */
    if (!task->admitted || needed_ns > task->reserved_ns || needed_ns < task->promised_ns)
        task->promised_ns = needed_ns;
    task->reserved_ns = needed_ns;
    return true;
}

bool gpb_admit(Manager *manager, Task *task, Problem *problem)
{
    if (!reserve(manager, task, problem))
        return false;
    task->admitted = ++manager->admissions;
    return true;
}

bool gpb_readmit(Manager *manager, Task *task, Problem *problem)
{
    return !task->admitted || reserve(manager, task, problem);
}

void gpb_keep_admitted(Manager *manager, Task *task)
{
    Problem unheard;
    if (!gpb_readmit(manager, task, &unheard) && free_for(manager, task) > task->reserved_ns)
        task->reserved_ns = free_for(manager, task);
}

void gpb_release(Task *task)
{
    task->admitted = 0;
    task->reserved_ns = 0;
    /* The actual costs stay, to be admitted by. What they came from is measured anew. */
    for (size_t i = 0; i < task->modules.count; i++)
        task->modules.items[i]->learning.windows = 0;
}

bool gpb_readmit_all(Manager *manager, Problem *problem)
{
    uint64_t needed_ns = 0;
    uint64_t capacity_ns = gpb_capacity_ns(manager);
    CHAIN_EACH (Task, task, &manager->tasks[kdspRealTimeList], link)
        needed_ns += task->admitted ? needed_by(task) : 0;
    if (!manager->unlimited && needed_ns > capacity_ns)
        return refuse("in that gear the task list", needed_ns, capacity_ns, capacity_ns, problem);
    CHAIN_EACH (Task, task, &manager->tasks[kdspRealTimeList], link)
        task->promised_ns = task->reserved_ns = task->admitted ? needed_by(task) : 0;
    return true;
}
