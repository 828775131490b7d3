#include "orders.h"

#include "parts.h"
#include "switches.h"

#include <stdarg.h>

static ListOrders *orders_for(Manager *manager, const Task *task, uint32_t dsp)
{
    return &manager->orders.lists[dsp][task_list_index(task)];
}

bool orders_reserve(Manager *manager, size_t count)
{
    for (uint32_t dsp = 0; dsp < manager->dsp_count; dsp++)
        for (ListIndex list = 0; list < LIST_COUNT; list++)
            if (!ARRAY_RESERVE(&manager->orders.lists[dsp][list].changes, count))
                return false;
    return true;
}

bool orders_add(Manager *manager, const Task *task, uint32_t dsp, Change change)
{
    return ARRAY_APPEND(&orders_for(manager, task, dsp)->changes, change);
}

bool orders_need_program(const Manager *manager, ListIndex list)
{
    for (uint32_t dsp = 0; dsp < manager->dsp_count; dsp++)
        if (manager->orders.lists[dsp][list].program)
            return true;
    return false;
}

void manager_notify(const Manager *manager, Notice notice, const char *format, ...)
{
    char text[1280];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    notice.text = text;
    if (manager->notify)
        manager->notify(manager->context, &notice);
}

/* ---- Tasks ---- */

void task_invalidate(Manager *manager, Task *task)
{
    task->compilation.current = false;
    EACH_PART (part, task)
        if (task->standing.list != kdspNoList)
            orders_for(manager, task, part->dsp)->program = true;
}

static void order_part(Manager *manager, Part *part)
{
    part->state_unsent = manager->orders.budgets = true;
    orders_for(manager, part->task, part->dsp)->states = true;
}

void task_order_state(Manager *manager, Task *task)
{
    task->run.cued = false;
    EACH_PART (part, task)
        order_part(manager, part);
}

void task_order_everything(Manager *manager, Task *task, uint32_t dsp)
{
    EACH_PART (part, task) {
        if (task->standing.list == kdspNoList || part->dsp != dsp)
            continue;
        task->run.cued = false;
        order_part(manager, part);
    }
    EACH_MODULE (module, task)
        module_order_state(manager, module, dsp_set_of(dsp));
}

/* ---- Modules ---- */

void module_order_design(Manager *manager, Module *module, bool is_new)
{
    const Task *task = module->task;
    module->was_switched |= switches_are_on(module, &module->design);
    EACH_SHARD (shard, &module->instance) {
        Change changes[2];
        size_t count = 0;
        if (is_new)
            changes[count++] = (Change){.kind = CHANGE_DESIGN, .slot = module->instance.slot};
        if (module->was_switched)
            changes[count++] = switches_change(module, shard);
        for (size_t i = 0; i < count; i++) {
            changes[i].cued =
                task->standing.list == kdspRealTimeList && task->placement.parts.count > 1;
            changes[i].lag = shard->lag;
            orders_add(manager, task, shard->dsp, changes[i]);
        }
    }
}

void module_order_skip_count(Manager *manager, const Module *module, DspSet dsps)
{
    Change change = {
        .kind = CHANGE_SKIP, .slot = module->instance.slot, .skip_count = module->skip_count};
    EACH_SHARD (shard, &module->instance)
        if (dsps & dsp_set_of(shard->dsp))
            orders_add(manager, module->task, shard->dsp, change);
}

void module_order_state(Manager *manager, Module *module, DspSet dsps)
{
    if (module->lost)
        return;
    bool switched = switches_are_on(module, &module->design);
    /* A shard on another DSP may still have switches that are off, and must be kept up to date. */
    module->was_switched =
        switched || (module->was_switched && instance_dsps(&module->instance) & ~dsps);
    EACH_SHARD (shard, &module->instance)
        if (switched && dsps & dsp_set_of(shard->dsp))
            orders_add(manager, module->task, shard->dsp, switches_change(module, shard));
    if (module->skip_count != 0)
        module_order_skip_count(manager, module, dsps);
}

/* ---- On their way to the DSPs ---- */

/* A fade never waits for a cue: the other task's begins in the same frame, and the stash that it
 * uses is freed as soon as it has been ended. */
static Change state_change(Part *part)
{
    const Task *task = part->task;
    Fade fade = part == parts_tail_of(task) ? task->replacement.fade : (Fade){.kind = FADE_NONE};
    bool faded = part->fades;
    part->fades = fade.kind != FADE_NONE;
    return (Change){.kind = CHANGE_TASK,
                    .slot = part->slot,
                    .cued = task->run.cued && !faded && !part->fades,
                    .lag = part->lag + task->run.cue_lag,
                    .task = {task->run.active, task->run.active_later, task->run.delay,
                             task->run.serial, fade}};
}

/* Turns the states that one list of one DSP has not been told into changes. */
static bool add_states(Manager *manager, uint32_t dsp, ListIndex list)
{
    LIST_EACH (Task, task, task_list_of(manager, list), link) {
        EACH_PART (part, task) {
            if (part->dsp != dsp || !part->state_unsent)
                continue;
            if (!orders_add(manager, task, dsp, state_change(part)))
                return false;
            part->state_unsent = false;
        }
    }
    return true;
}

static Change levels_change(const Manager *manager)
{
    const Levels *levels = &manager->levels;
    double volume = levels->mute ? 0 : pow(10, -levels->attenuation_db / 20);
    return (Change){.kind = CHANGE_LEVELS, .levels = {(float)volume, (float)levels->monitor_gain}};
}

const ListOrders *orders_gather(Manager *manager, uint32_t dsp, ListIndex list)
{
    ListOrders *orders = &manager->orders.lists[dsp][list];
    if (orders->states && !add_states(manager, dsp, list))
        return NULL;
    if (list == LIST_REALTIME && dsp == 0 && manager->orders.levels) {
        if (!ARRAY_APPEND(&orders->changes, levels_change(manager)))
            return NULL;
        manager->orders.levels = false;
    }
    return orders;
}

void orders_note_committed(Manager *manager, uint32_t dsp, ListIndex list)
{
    ListOrders *orders = &manager->orders.lists[dsp][list];
    orders->program = orders->states = false;
    orders->changes.count = 0;
}

void orders_note_torn_down(Manager *manager)
{
    for (size_t i = 0; i < manager->orders.old_instances.count; i++)
        slots_give_back(&manager->instance_slots, manager->orders.old_instances.items[i]);
    manager->orders.old_instances.count = 0;
}

bool orders_take_budgets(Manager *manager)
{
    bool due = manager->orders.budgets;
    manager->orders.budgets = false;
    return due || orders_need_program(manager, LIST_REALTIME) ||
           orders_need_program(manager, LIST_TIMESHARE);
}
