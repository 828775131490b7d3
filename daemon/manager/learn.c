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

/* The highest figure that recurs, or 0 while there are too few windows to tell. */
static uint32_t recurring(const uint32_t figures[GPB_WINDOWS], uint64_t windows)
{
    uint32_t count = windows < GPB_WINDOWS ? (uint32_t)windows : GPB_WINDOWS;
    uint32_t highest = 0;
    for (uint32_t i = 0; i < count; i++) {
        uint32_t reached = 0;
        for (uint32_t k = 0; k < count; k++)
            reached += figures[k] >= figures[i];
        if (reached >= RECURRENCES && figures[i] > highest)
            highest = figures[i];
    }
    return highest;
}

/* In a long list, interrupts reach most modules in every window, and the sum of such peaks would
 * fill the frame. So a small peak counts as an ordinary run and a quarter. */
static uint32_t peak_without_noise(Measurement window)
{
    uint64_t most_ns = (uint64_t)window.ordinary_ns * 5 / 4;
    bool is_noise = window.peak_ns > most_ns && window.peak_ns - window.ordinary_ns < GPB_NOISE_NS;
    return is_noise ? (uint32_t)most_ns : window.peak_ns;
}

void learn_module(Manager *manager, Module *module, Measurement window)
{
    Learning *learning = &module->learning;
    if (window.marked_ns > 0 &&
        (learning->marked_ns == 0 || window.marked_ns < learning->marked_ns))
        learning->marked_ns = window.marked_ns;
    if (window.peak_ns == 0)
        return;
    learning->peaks[learning->windows % GPB_WINDOWS] = peak_without_noise(window);
    learning->ordinaries[learning->windows++ % GPB_WINDOWS] = window.ordinary_ns;
    learning->ordinary_ns = recurring(learning->ordinaries, learning->windows);
    uint64_t recurring_ns = recurring(learning->peaks, learning->windows);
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

/* What the task takes in an ordinary frame, which no stall of the machine shows in. Modules that
 * are not counted do not run beside those that are, so whichever group is costlier stands for it.
 */
static uint64_t taken_by(const Task *task)
{
    uint64_t taken_ns[2] = {0, 0};
    for (size_t i = 0; task->active && i < task->modules.count; i++) {
        const Module *module = task->modules.items[i];
        uint64_t ns = module->learning.windows >= RECURRENCES ? module->learning.ordinary_ns : 0;
        if (module->counted)
            taken_ns[0] += ns;
        else if (ns > taken_ns[1])
            taken_ns[1] = ns;
    }
    return taken_ns[0] > taken_ns[1] ? taken_ns[0] : taken_ns[1];
}

/* What is taken, with what was promised, is still reserved, and is not taken. */
static uint64_t demand_ns(const Manager *manager, uint64_t most_taken_ns)
{
    uint64_t taken_ns = 0;
    uint64_t untaken_ns = 0;
    CHAIN_EACH (Task, task, &manager->tasks[kdspRealTimeList], link) {
        taken_ns += taken_by(task);
        uint64_t held_ns =
            task->reserved_ns < task->promised_ns ? task->reserved_ns : task->promised_ns;
        untaken_ns += short_of(held_ns, taken_by(task));
    }
    return (taken_ns < most_taken_ns ? taken_ns : most_taken_ns) + untaken_ns;
}

/* The task furthest over its estimate, or over what it was admitted at if that is more. If each has
 * kept its word, some have grown back into time that they had given up, and the last to be admitted
 * is the one too many. */
static Task *choose_victim(const Manager *manager)
{
    Task *furthest = NULL;
    Task *latest = NULL;
    uint64_t furthest_ns = 0;
    uint64_t estimates_ns = 0;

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

        estimates_ns += estimate_ns;

        latest = !latest || task->admitted > latest->admitted ? task : latest;
    }
    return furthest ? furthest : estimates_ns > gpb_capacity_ns(manager) ? latest : NULL;
}

static void make_way(Manager *manager)
{
    Task *victim = choose_victim(manager);
    if (!victim)
        return;
    char detail[128];
    snprintf(detail, sizeof detail, "it takes %.1f us in each frame, on an estimate of %.1f us",
             (double)taken_by(victim) / 1e3, (double)gpb_task_cost(victim).estimate_ns / 1e3);
    task_halt(manager, victim, kdspStopOverBudget, NULL, detail, NULL);
}

void learn_window(Manager *manager, uint64_t most_ns, uint64_t overhead_ns)
{
    /* The capacity is not to flicker. */
    if (overhead_ns > manager->overhead_ns * 5 / 4 || overhead_ns < manager->overhead_ns * 3 / 4)
        manager->overhead_ns = overhead_ns;

    follow_costs(manager);
    manager->orders.budgets = true;
    if (demand_ns(manager, most_ns) > gpb_capacity_ns(manager))
        make_way(manager);
}
