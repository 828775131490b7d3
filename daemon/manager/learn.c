#include "learn.h"

#include "gpb.h"
#include "preferences.h"
#include "task.h"

/* The machine itself stalls, and makes any one frame look five times as costly. So a peak counts
 * only when it recurs: in half of the last GPB_WINDOWS windows. */
enum {
    RECURRENCES = GPB_WINDOWS / 2,
    WINDOWS_BETWEEN_NOTES = 64
};

/* The peak that recurs, or 0 while there are too few windows to tell. */
static uint32_t add_window(Learning *learning, uint32_t peak_ns)
{
    learning->peaks[learning->windows++ % GPB_WINDOWS] = peak_ns;
    uint32_t count = learning->windows < GPB_WINDOWS ? (uint32_t)learning->windows : GPB_WINDOWS;
    uint32_t recurring = 0;
    for (uint32_t i = 0; i < count; i++) {
        uint32_t reached = 0;
        for (uint32_t k = 0; k < count; k++)
            reached += learning->peaks[k] >= learning->peaks[i];
        if (reached >= RECURRENCES && learning->peaks[i] > recurring)
            recurring = learning->peaks[i];
    }
    return recurring;
}

uint32_t learn_without_noise(uint32_t peak_ns, uint32_t ordinary_ns)
{
    uint64_t twice_ns = 2 * (uint64_t)ordinary_ns;
    return peak_ns > twice_ns && peak_ns - ordinary_ns < GPB_NOISE_NS ? (uint32_t)twice_ns
                                                                      : peak_ns;
}

void learn_module(Manager *manager, Module *module, uint32_t peak_ns, uint32_t marked_ns)
{
    Learning *learning = &module->learning;
    if (marked_ns > 0 && (learning->marked_ns == 0 || marked_ns < learning->marked_ns))
        learning->marked_ns = marked_ns;
    uint64_t recurring_ns = peak_ns > 0 ? add_window(learning, peak_ns) : 0;
    if (recurring_ns == 0)
        return;
    /* A lumpy module's costliest path may be rare, so what it cost is remembered. That could have
     * been a stall, and is not believed beyond the estimate. */
    uint64_t estimate_ns = gpb_module_estimate_ns(module);
    uint64_t floor_ns = learning->marked_ns < estimate_ns ? learning->marked_ns : estimate_ns;
    learning->actual_ns = recurring_ns > floor_ns ? recurring_ns : floor_ns;
    if (learning->windows % WINDOWS_BETWEEN_NOTES == GPB_WINDOWS)
        preferences_note(manager, module);
}

/* ---- The list ---- */

static uint64_t short_of(uint64_t limit, uint64_t used)
{
    return used < limit ? limit - used : 0;
}

/* Shrinking comes first, and nothing grows into another task's reservation. */
static void follow_costs(Manager *manager)
{
    const Chain *tasks = &manager->tasks[kdspRealTimeList];
    CHAIN_EACH (Task, task, tasks, link) {
        uint64_t needed_ns = gpb_task_cost(task).needed_ns;
        task->reserved_ns = needed_ns < task->reserved_ns ? needed_ns : task->reserved_ns;
    }
    uint64_t free_ns = short_of(gpb_capacity_ns(manager), gpb_reserved_ns(manager));
    CHAIN_EACH (Task, task, tasks, link) {
        uint64_t growth_ns = task->admitted ? gpb_task_cost(task).needed_ns - task->reserved_ns : 0;
        growth_ns = growth_ns < free_ns ? growth_ns : free_ns;
        task->reserved_ns += growth_ns;
        free_ns -= growth_ns;
    }
}

/* What the task is taking now. Modules that are not counted do not run beside those that are, so
 * whichever group is costlier stands for it. */
static uint64_t taken_by(const Task *task)
{
    uint64_t taken_ns[2] = {0, 0};
    for (size_t i = 0; task->active && i < task->modules.count; i++) {
        const Module *module = task->modules.items[i];
        uint64_t ns = module->learning.windows >= RECURRENCES ? module->learning.actual_ns : 0;
        if (module->counted)
            taken_ns[0] += ns;
        else if (ns > taken_ns[1])
            taken_ns[1] = ns;
    }
    return taken_ns[0] > taken_ns[1] ? taken_ns[0] : taken_ns[1];
}

/* The tasks' own peaks do not fall in the same frame, and their sum would overstate the load. So
 * this is what the whole list takes, with what is reserved and not being taken. */
static uint64_t demand_ns(const Manager *manager)
{
    uint64_t total_ns = manager->list_learning.actual_ns;
    CHAIN_EACH (Task, task, &manager->tasks[kdspRealTimeList], link)
        total_ns += short_of(task->reserved_ns, taken_by(task));
    return total_ns;
}

void learn_forget(Manager *manager, uint64_t ns)
{
    Learning *learning = &manager->list_learning;
    for (size_t i = 0; i < GPB_WINDOWS; i++)
        learning->peaks[i] = (uint32_t)short_of(learning->peaks[i], ns);
}

void learn_forget_task(Manager *manager, const Task *task)
{
    uint64_t taken_ns = taken_by(task);
    if (task->active)
        learn_forget(manager, taken_ns > task->reserved_ns ? taken_ns : task->reserved_ns);
}

/* The task furthest over its estimate, or over what it was admitted at if that is more. If each has
 * kept its word, some have grown back into time that they had given up, and the last to be admitted
 * is the one too many. */
static Task *choose_victim(const Manager *manager, uint64_t excess_ns)
{
    Task *furthest = NULL;
    Task *latest = NULL;
    uint64_t furthest_ns = 0;
    uint64_t estimates_ns = 0;
    uint64_t held_ns = 0;
    uint64_t all_over_ns = 0;
    CHAIN_EACH (Task, task, &manager->tasks[kdspRealTimeList], link) {
        if (!task->admitted || task->standard)
            continue;
        uint64_t estimate_ns = gpb_task_cost(task).estimate_ns;
        estimate_ns = task->promised_ns > estimate_ns ? task->promised_ns : estimate_ns;
        /* A tenth of the way over, or a few microseconds, is within what measuring can tell. */
        uint64_t over_ns = short_of(taken_by(task), estimate_ns + estimate_ns / 10 + GPB_NOISE_NS);
        if (over_ns > furthest_ns) {
            furthest = task;
            furthest_ns = over_ns;
        }
        all_over_ns += over_ns;
        estimates_ns += estimate_ns;
        held_ns += task->reserved_ns + short_of(taken_by(task), task->reserved_ns);
        latest = !latest || task->admitted > latest->admitted ? task : latest;
    }
    /* Stalls of the machine lift the list's peak too. The tasks' own costs must explain it. */
    if (held_ns <= gpb_capacity_ns(manager))
        return NULL;
    if (furthest && all_over_ns >= excess_ns / 2)
        return furthest;
    return estimates_ns > gpb_capacity_ns(manager) ? latest : NULL;
}

static void make_way(Manager *manager)
{
    uint64_t excess_ns = short_of(demand_ns(manager), gpb_capacity_ns(manager));
    Task *victim = excess_ns > 0 ? choose_victim(manager, excess_ns) : NULL;
    if (!victim)
        return;
    char detail[128];
    snprintf(detail, sizeof detail, "it takes %.1f us in each frame, on an estimate of %.1f us",
             (double)taken_by(victim) / 1e3, (double)gpb_task_cost(victim).estimate_ns / 1e3);
    task_halt(manager, victim, kdspStopOverBudget, NULL, detail, NULL);
}

void learn_window(Manager *manager, uint32_t list_ns, uint64_t overhead_ns)
{
    /* The capacity is not to flicker. */
    if (overhead_ns > manager->overhead_ns * 5 / 4 || overhead_ns < manager->overhead_ns * 3 / 4)
        manager->overhead_ns = overhead_ns;
    manager->list_learning.actual_ns = add_window(&manager->list_learning, list_ns);
    follow_costs(manager);
    manager->orders.budgets = true;
    if (manager->list_learning.actual_ns > 0)
        make_way(manager);
}
