#include "handover.h"

#include "learned_costs.h"
#include "model/orders.h"
#include "model/standard.h"

const ListOrders *orders_gather(Manager *manager, uint32_t dsp, ListIndex list)
{
    ListOrders *orders = &manager->orders.lists[dsp][list];
    if (orders->states && !orders_add_states(manager, dsp, list))
        return NULL;
    if (list == LIST_REALTIME && dsp == 0 && manager->orders.levels) {
        if (!ARRAY_APPEND(&orders->changes, standard_levels_change(manager)))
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
    Orders *orders = &manager->orders;
    bool due = orders->budgets;
    for (uint32_t dsp = 0; dsp < manager->dsp_count; dsp++)
        for (ListIndex list = 0; list < LIST_COUNT; list++)
            due |= orders->lists[dsp][list].program;
    orders->budgets = false;
    return due;
}

bool part_take_meter(Part *part)
{
    bool had_meter = part->has_meter;
    part->has_meter = true;
    return !had_meter;
}

void block_note_shared(Block *block, int file, FifoHeader *header)
{
    block->file = file;
    block->header = header;
}

void block_note_given(Block *block, uint32_t dsp)
{
    block->sent |= dsp_set_of(dsp);
}

void learned_costs_name_processor(Manager *manager, const char *name)
{
    snprintf(manager->costs.processor, sizeof manager->costs.processor, "%s", name);
}

char *learned_costs_take_text(Manager *manager)
{
    LearnedCosts *costs = &manager->costs;
    char *text = costs->changed ? learned_costs_print(costs) : NULL;
    costs->changed &= !text;
    return text;
}
