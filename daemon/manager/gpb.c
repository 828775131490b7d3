#include "gpb.h"

#include "manager/model/parts.h"

enum {
    CAPACITY_PERCENT = 80
};

uint64_t gpb_frame_ns(const Manager *manager)
{
    return 1000000000ULL * manager->gear.frame / manager->gear.rate;
}

uint64_t gpb_capacity_ns(const Manager *manager, uint32_t dsp)
{
    return short_of(gpb_frame_ns(manager) * CAPACITY_PERCENT / 100, manager->overhead_ns[dsp]);
}

uint64_t gpb_reserved_ns(const Manager *manager, uint32_t dsp)
{
    uint64_t total = 0;
    LIST_EACH (Task, task, &manager->tasks[kdspRealTimeList], link)
        EACH_PART (part, task)
            total += part->dsp == dsp ? part->reserved_ns : 0;
    return total;
}

void gpb_count_free(const Manager *manager, const Task *task, uint64_t free_ns[MAX_DSPS])
{
    for (uint32_t dsp = 0; dsp < manager->dsp_count; dsp++)
        free_ns[dsp] = gpb_capacity_ns(manager, dsp);
    LIST_EACH (Task, other, &manager->tasks[kdspRealTimeList], link)
        EACH_PART (part, other)
            if (other != task)
                free_ns[part->dsp] = short_of(free_ns[part->dsp], part->reserved_ns);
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

static void add_share(TaskCost *cost, const Module *module, const Shard *shard)
{
    if (!module->counted || !shard)
        return;
    cost->estimate_ns += shard_share(module, shard, gpb_module_estimate_ns(module));
    cost->actual_ns += shard_share(module, shard, module->learning.actual_ns);
    cost->needed_ns += shard_share(module, shard, gpb_module_cost_ns(module));
}

TaskCost gpb_part_cost(const Part *part)
{
    uint64_t overhead_ns = part->compiled.overhead_ns;
    TaskCost cost = {overhead_ns, 0, overhead_ns};
    EACH_MODULE (module, part->task)
        add_share(&cost, module, part_shard_of(part, module));
    cost.actual_ns += cost.actual_ns ? overhead_ns : 0;
    return cost;
}

TaskCost gpb_task_cost(const Task *task)
{
    TaskCost total = {0};
    /* In no list, its parts are only what its last insertion planned, or began to. */
    if (task->standing.list == kdspNoList) {
        EACH_MODULE (module, task)
            add_share(&total, module, &(Shard){.count = (uint8_t)module->channels});
        return total;
    }
    EACH_PART (part, task) {
        TaskCost cost = gpb_part_cost(part);
        total.estimate_ns += cost.estimate_ns;
        total.actual_ns += cost.actual_ns;
        total.needed_ns += cost.needed_ns;
    }
    return total;
}

uint64_t gpb_task_reserved_ns(const Task *task)
{
    uint64_t total = 0;
    EACH_PART (part, task)
        total += part->reserved_ns;
    return total;
}

/* Timeshare tasks live on what is left over. */
static uint64_t needed_by(const Part *part)
{
    return part->task->standing.list == kdspRealTimeList ? gpb_part_cost(part).needed_ns : 0;
}

static bool refuse_on(const Manager *manager, uint32_t dsp, const char *who, uint64_t needed_ns,
                      uint64_t free_ns, Problem *problem)
{
    char where[24] = "";
    if (manager->dsp_count > 1)
        snprintf(where, sizeof where, " on DSP %u", dsp);
    problem_set(problem, kdspNotEnoughGPB,
                "%s needs %.1f us in each frame, and %.1f us of %.1f us are free%s; remove a task, "
                "or make this one cheaper",
                who, (double)needed_ns / 1e3, (double)free_ns / 1e3,
                (double)gpb_capacity_ns(manager, dsp) / 1e3, where);
    problem->needed_ns = needed_ns;
    problem->free_ns = free_ns;
    return false;
}

static bool check_room(const Manager *manager, const Task *task, Problem *problem)
{
    uint64_t free_ns[MAX_DSPS];
    uint64_t needed_ns[MAX_DSPS] = {0};
    uint64_t held_ns[MAX_DSPS] = {0};
    gpb_count_free(manager, task, free_ns);
    EACH_PART (part, task) {
        needed_ns[part->dsp] += needed_by(part);
        held_ns[part->dsp] += part->reserved_ns;
    }
    char who[kdspNameSize + 32];
    snprintf(who, sizeof who, "%s%s", parts_are_split(task) ? "even when split, a part of " : "",
             task->name);
    for (uint32_t dsp = 0; dsp < manager->dsp_count; dsp++)
        if (needed_ns[dsp] > held_ns[dsp] && needed_ns[dsp] > free_ns[dsp])
            return refuse_on(manager, dsp, who, needed_ns[dsp], free_ns[dsp], problem);
    return true;
}

static bool reserve(Manager *manager, Task *task, Problem *problem)
{
    manager->orders.budgets = true;
    if (!manager->unlimited && !check_room(manager, task, problem))
        return false;
    EACH_PART (part, task) {
        uint64_t needed_ns = needed_by(part);
        /* Growth that was only learned is no promise, however often the task is admitted again. */
        if (!task->admitted || needed_ns > part->reserved_ns || needed_ns < part->promised_ns)
            part->promised_ns = needed_ns;
        part->reserved_ns = needed_ns;
    }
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

void gpb_grow(Part *part, uint64_t *free_ns)
{
    uint64_t growth_ns = short_of(needed_by(part), part->reserved_ns);
    growth_ns = MIN(growth_ns, *free_ns);
    part->reserved_ns += growth_ns;
    *free_ns -= growth_ns;
}

void gpb_keep_admitted(Manager *manager, Task *task)
{
    Problem unheard;
    uint64_t free_ns[MAX_DSPS];
    if (gpb_readmit(manager, task, &unheard))
        return;
    gpb_count_free(manager, NULL, free_ns);
    EACH_PART (part, task)
        gpb_grow(part, &free_ns[part->dsp]);
}

void gpb_release(Task *task)
{
    task->admitted = 0;
    EACH_PART (part, task)
        part->reserved_ns = 0;
    /* The actual costs stay, to be admitted by. What they came from is measured anew. */
    EACH_MODULE (module, task)
        module->learning.windows = 0;
}

void gpb_lend(Task *task)
{
    EACH_PART (part, task) {
        part->lent_ns = part->reserved_ns;
        part->reserved_ns = 0;
    }
}

void gpb_take_back(Task *lender, Task *borrower)
{
    uint64_t loan_ns[MAX_DSPS] = {0};
    EACH_PART (part, lender) {
        part->reserved_ns = part->lent_ns;
        loan_ns[part->dsp] += part->lent_ns;
    }
    EACH_PART (part, borrower) {
        uint64_t shared_ns = MIN(part->reserved_ns, loan_ns[part->dsp]);
        part->reserved_ns -= shared_ns;
        loan_ns[part->dsp] -= shared_ns;
    }
}

bool gpb_check_all(const Manager *manager, Problem *problem)
{
    uint64_t needed_ns[MAX_DSPS] = {0};
    LIST_EACH (Task, task, &manager->tasks[kdspRealTimeList], link)
        EACH_PART (part, task)
            needed_ns[part->dsp] +=
                task->admitted && !task->replacement.successor ? needed_by(part) : 0;
    for (uint32_t dsp = 0; dsp < manager->dsp_count; dsp++)
        if (!manager->unlimited && needed_ns[dsp] > gpb_capacity_ns(manager, dsp))
            return refuse_on(manager, dsp, "in that gear the task list", needed_ns[dsp],
                             gpb_capacity_ns(manager, dsp), problem);
    return true;
}

void gpb_reserve_all(Manager *manager)
{
    LIST_EACH (Task, task, &manager->tasks[kdspRealTimeList], link)
        EACH_PART (part, task)
            part->promised_ns = part->reserved_ns = task->admitted ? needed_by(part) : 0;
}
