#include "gear.h"

#include "connect.h"
#include "fifo.h"
#include "gpb.h"
#include "itb.h"
#include "manager/compile/align.h"
#include "manager/compile/compile.h"
#include "manager/compile/crossing.h"
#include "manager/compile/survey.h"
#include "manager/model/container.h"
#include "manager/model/orders.h"
#include "replace.h"

static bool locate_in(const Task *task, Problem *problem)
{
    return problem_locate(problem, "the gear is unchanged, because of task %s", task->name);
}

/* Passes over the tasks that are being replaced: they go if the gear is taken. */
static Task *next_staying(const Manager *manager, const Task *task)
{
    Task *next = manager_next_task(manager, task);
    return next && next->replacement.successor ? next_staying(manager, next) : next;
}

bool gear_draft(Manager *manager, Gear gear, Drafts *drafts, Problem *problem)
{
    for (Task *task = NULL; (task = next_staying(manager, task));) {
        EACH_MODULE (module, task) {
            if (!module_require_present(module, problem))
                return locate_in(task, problem);
            if (module_has_own_clock(module))
                continue;
            Draft *draft = draft_for(drafts, module, problem);
            if (!draft || !draft_scale(manager, draft, gear, problem))
                return locate_in(task, problem);
        }
    }
    return true;
}

static bool check_section(const Section *section, Problem *problem)
{
    const Block *container = section->shape.container;
    if (container_is_mapped(section) && container->bytes != section_bytes(section))
        return problem_set(problem, kdspSectionsDoNotMatch,
                           "%s is mapped, and its size would change", section_label(section).text);
    for (const Fifo *fifo = section->fifo; fifo; fifo = fifo->next)
        if (!fifo_check_section(fifo, section, problem))
            return false;
    return connect_check_all(section, problem);
}

static bool check_sections(const Manager *manager, Problem *problem)
{
    for (Task *task = NULL; (task = next_staying(manager, task));)
        for (Section *section = NULL; task_next_section(task, &section);)
            if (!check_section(section, problem))
                return locate_in(task, problem);
    return true;
}

static void shift(Manager *manager, Gear gear, Drafts *drafts)
{
    manager->gear = gear;
    drafts_exchange(manager, drafts);
    itb_rescale(manager);
    for (Task *task = NULL; (task = manager_next_task(manager, task));)
        task_invalidate(manager, task);
}

static bool compile(Manager *manager, Problem *problem)
{
    survey_lists(manager);
    for (Task *task = NULL; (task = next_staying(manager, task));)
        if (task->standing.list != kdspNoList && !compile_task(manager, task, problem))
            return problem_locate(problem, "%s", task->name);
    return true;
}

bool gear_adopt(Manager *manager, Gear gear, Drafts *drafts,
                bool (*last_word)(void *context, Problem *problem), void *context, Problem *problem)
{
    Gear before = manager->gear;
    if (!drafts_check(manager, drafts, problem))
        return problem_locate(problem, "the gear is unchanged");
    for (Task *task = NULL; (task = manager_next_task(manager, task));) {
        crossings_set_aside(task);
        align_set_aside(task);
    }
    shift(manager, gear, drafts);
    bool taken = check_sections(manager, problem) && compile(manager, problem) &&
                 gpb_check_all(manager, problem) && last_word(context, problem);
    for (Task *task = NULL; (task = manager_next_task(manager, task));) {
        crossings_settle(manager, task, taken);
        align_settle(manager, task, taken);
    }
    if (!taken) {
        /* This cannot fail. The lists are compiled again on their way to the DSPs. */
        shift(manager, before, drafts);
        return false;
    }
    replace_finish_all(manager);
    gpb_reserve_all(manager);
    for (size_t i = 0; i < drafts->count; i++)
        module_order_state(manager, drafts->items[i].module, ALL_DSPS);
    drafts_warn(manager, drafts);
    manager_notify(manager, (Notice){.kind = kdspGearMessage}, "the gear is %u Hz in frames of %u",
                   gear.rate, gear.frame);
    return true;
}
