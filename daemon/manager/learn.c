#include "learn.h"

#include "gpb.h"
#include "learned_costs.h"
#include "manager/model/parts.h"
#include "run.h"

/* The machine itself stalls, and makes any one frame look five times as costly. So a peak counts
 * only when it recurs: in half of the last GPB_WINDOWS windows. */
enum {
    RECURRENCES = GPB_WINDOWS / 2,
    WINDOWS_BETWEEN_NOTES = 64
};

/* The highest figure that recurs, or 0 while there are too few windows to tell. */
static uint32_t recurring(const uint32_t figures[GPB_WINDOWS], uint64_t windows)
{
    uint32_t count = (uint32_t)MIN(windows, GPB_WINDOWS);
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
    learning->actual_ns = MAX(recurring_ns, MIN(learning->marked_ns, estimate_ns));
    if (learning->windows % WINDOWS_BETWEEN_NOTES == GPB_WINDOWS)
        learned_costs_note(manager, module);
}

/* ---- One DSP's list ---- */

/* Shrinking comes first, and nothing grows into another task's reservation. */
static void follow_costs(Manager *manager, uint32_t dsp)
{
    for (Part *part = NULL; (part = parts_next_on(manager, dsp, part));) {
        uint64_t needed_ns = gpb_part_cost(part).needed_ns;
        part->reserved_ns = MIN(needed_ns, part->reserved_ns);
    }
    uint64_t free_ns = short_of(gpb_capacity_ns(manager, dsp), gpb_reserved_ns(manager, dsp));
    for (Part *part = NULL; (part = parts_next_on(manager, dsp, part));)
        if (part->task->admitted)
            gpb_grow(part, &free_ns);
}

/* What the part takes in an ordinary frame, which no stall of the machine shows in. Modules that
 * are not counted do not run beside those that are, so whichever group is costlier stands for it.
 */
static uint64_t taken_by(const Part *part)
{
    uint64_t counted_ns = 0;
    uint64_t uncounted_ns = 0;
    EACH_MODULE (module, part->task) {
        const Shard *shard = part_shard_of(part, module);
        if (!part->task->run.active || !shard || module->learning.windows < RECURRENCES)
            continue;
        uint64_t ns = shard_share(module, shard, module->learning.ordinary_ns);
        if (module->counted)
            counted_ns += ns;
        else
            uncounted_ns = MAX(uncounted_ns, ns);
    }
    return MAX(counted_ns, uncounted_ns);
}

/* What is taken, with what was promised, is still reserved, and is not taken. */
static uint64_t demand_ns(const Manager *manager, uint32_t dsp, uint64_t most_taken_ns)
{
    uint64_t taken_ns = 0;
    uint64_t untaken_ns = 0;
    for (Part *part = NULL; (part = parts_next_on(manager, dsp, part));) {
        taken_ns += taken_by(part);
        untaken_ns += short_of(MIN(part->reserved_ns, part->promised_ns), taken_by(part));
    }
    return MIN(taken_ns, most_taken_ns) + untaken_ns;
}

/* The part furthest over its estimate, or over what it was admitted at if that is more. If each has
 * kept its word, some have grown back into time that they had given up, and the last to be admitted
 * is the one too many. */
static Part *choose_victim(const Manager *manager, uint32_t dsp)
{
    Part *furthest = NULL;
    Part *latest = NULL;
    uint64_t furthest_ns = 0;
    uint64_t estimates_ns = 0;
    for (Part *part = NULL; (part = parts_next_on(manager, dsp, part));) {
        if (!part->task->admitted || part->task->standard)
            continue;
        uint64_t estimate_ns = gpb_part_cost(part).estimate_ns;
        estimate_ns = MAX(part->promised_ns, estimate_ns);
        /* A tenth of the way over, or a few microseconds, is within what measuring can tell. */
        uint64_t over_ns = short_of(taken_by(part), estimate_ns + estimate_ns / 10 + GPB_NOISE_NS);
        if (over_ns > furthest_ns) {
            furthest = part;
            furthest_ns = over_ns;
        }
        estimates_ns += estimate_ns;
        latest = !latest || part->task->admitted > latest->task->admitted ? part : latest;
    }
    return furthest ? furthest : estimates_ns > gpb_capacity_ns(manager, dsp) ? latest : NULL;
}

static void make_way(Manager *manager, uint32_t dsp)
{
    const Part *victim = choose_victim(manager, dsp);
    if (!victim)
        return;
    char detail[128];
    snprintf(detail, sizeof detail, "it takes %.1f us in each frame, on an estimate of %.1f us",
             (double)taken_by(victim) / 1e3, (double)gpb_part_cost(victim).estimate_ns / 1e3);
    task_halt(manager, victim->task, kdspStopOverBudget, NULL, detail, NULL);
}

void learn_window(Manager *manager, uint32_t dsp, uint64_t most_ns, uint64_t overhead_ns)
{
    /* The capacity is not to flicker. */
    uint64_t *known_ns = &manager->overhead_ns[dsp];
    if (overhead_ns > *known_ns * 5 / 4 || overhead_ns < *known_ns * 3 / 4)
        *known_ns = overhead_ns;

    follow_costs(manager, dsp);
    manager->orders.budgets = true;
    if (demand_ns(manager, dsp, most_ns) > gpb_capacity_ns(manager, dsp))
        make_way(manager, dsp);
}
