#include "pool.h"

#include "base/descriptors.h"
#include "manager/fifo.h"
#include "manager/standard.h"
#include "manager/task_list.h"

/* ---- Drafts ---- */

void rack_send_drafts(Rack *rack, Drafts *drafts)
{
    EACH_DSP (dsp, rack)
        link_send_drafts(dsp, drafts);
}

/* When one DSP is lost, the others may still be running the hooks. */
static void disown_drafts(Dsp *dsp, const Drafts *drafts)
{
    for (size_t i = dsp->answered; i < dsp->pending.count; i++) {
        Draft **draft = &dsp->pending.items[i].draft;
        if ((uintptr_t)*draft - (uintptr_t)drafts->items < drafts->count * sizeof(Draft))
            *draft = NULL;
    }
}

void rack_free_drafts(Rack *rack, Drafts *drafts)
{
    EACH_DSP (dsp, rack)
        disown_drafts(dsp, drafts);
    for (size_t i = 0; i < drafts->count; i++) {
        const Draft *draft = &drafts->items[i];
        EACH_SHARD (shard, &draft->instance)
            if (draft->needs_design && !draft->needs_setup && !draft->adopted &&
                rack->dsps[shard->dsp].state == DSP_UP)
                link_send_slot(&rack->dsps[shard->dsp], LINK_ABANDON, draft->instance.slot);
    }
    drafts_free(rack->manager, drafts);
}

/* ---- Commits ---- */

static void send_commit(Dsp *dsp, ListIndex list, const Change *changes, size_t count, Piece mail,
                        int file)
{
    if (list == LIST_REALTIME)
        rack_end_idling(dsp->rack);
    LinkCommit commit = {list, (uint32_t)count, dsp->rack->cue};
    Piece pieces[] = {{&commit, sizeof commit}, {changes, count * sizeof *changes}, mail, {0}};
    link_send(dsp, (Pending){.kind = LINK_COMMIT}, pieces, file);
}

void rack_send_mail(Rack *rack, const Module *module, const void *data, size_t bytes)
{
    Change change = {
        .kind = CHANGE_MAIL, .slot = module->instance.slot, .mail_bytes = (uint32_t)bytes};
    rack->commit_result = kdspNoError;
    EACH_SHARD (shard, &module->instance)
        send_commit(&rack->dsps[shard->dsp], task_list_index(module->task), &change, 1,
                    (Piece){data, bytes}, -1);
}

/* A memfd, or -1 if memory ran out. */
static int assemble(Dsp *dsp, ListIndex list)
{
    Problem unheard;
    Bytes program = {0};
    int file = list_assemble(dsp->manager, dsp->index, list, &program)
                   ? descriptors_new_memory("rtm-program", program.items, program.count, &unheard)
                   : -1;
    free(program.items);
    return file;
}

static bool commit_list(Dsp *dsp, ListIndex list)
{
    Manager *manager = dsp->manager;
    ListOrders *orders = &manager->orders.lists[dsp->index][list];
    if (orders->states && !orders_add_states(manager, dsp->index, list))
        return false;
    if (list == LIST_REALTIME && dsp->index == 0 && manager->orders.levels) {
        if (!ARRAY_APPEND(&orders->changes, standard_levels_change(manager)))
            return false;
        manager->orders.levels = false;
    }
    int file = orders->program ? assemble(dsp, list) : -1;
    if (orders->program && file < 0)
        return false;
    if (orders->program || orders->changes.count > 0)
        send_commit(dsp, list, orders->changes.items, orders->changes.count, (Piece){0}, file);
    if (file >= 0)
        close(file);
    orders->program = orders->states = false;
    orders->changes.count = 0;
    return true;
}

static void tear_down_old_instances(Rack *rack)
{
    Manager *manager = rack->manager;
    Orders *orders = &manager->orders;
    for (size_t i = 0; i < orders->old_instances.count; i++) {
        EACH_DSP (dsp, rack)
            link_send_slot(dsp, LINK_TEARDOWN, orders->old_instances.items[i]);
        slots_give_back(&manager->instance_slots, orders->old_instances.items[i]);
    }
    orders->old_instances.count = 0;
}

static void publish_budgets(Rack *rack)
{
    Orders *orders = &rack->manager->orders;
    EACH_DSP (dsp, rack)
        orders->budgets |= orders->lists[dsp->index][LIST_REALTIME].program ||
                           orders->lists[dsp->index][LIST_TIMESHARE].program;
    if (orders->budgets)
        rack_publish_budgets(rack);
    orders->budgets = false;
}

void rack_sync(Rack *rack)
{
    bool compiled =
        list_complete(rack->manager, LIST_REALTIME) && list_complete(rack->manager, LIST_TIMESHARE);
    publish_budgets(rack);
    rack_send_new_blocks(rack);
    rack->cue++;
    EACH_DSP (dsp, rack)
        if (dsp->state >= DSP_LOADING &&
            !(compiled && commit_list(dsp, LIST_REALTIME) && commit_list(dsp, LIST_TIMESHARE)))
            dsp_reset(dsp, "rtmd ran out of memory");
    rack_free_old_blocks(rack);
    tear_down_old_instances(rack);
    EACH_DSP (dsp, rack)
        link_flush(dsp);
}

void rack_wake_timeshare(Rack *rack)
{
    EACH_DSP (dsp, rack)
        board_ring(&dsp->board->lists[LIST_TIMESHARE].doorbell);
}

void rack_settle(Rack *rack)
{
    /* A slow reader that has left makes room, which a timeshare task may be waiting for. */
    if (fifo_settle_all(rack->manager))
        rack_wake_timeshare(rack);
}
