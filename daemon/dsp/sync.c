#include "pool.h"

#include "base/descriptors.h"
#include "manager/fifo.h"
#include "manager/model/orders.h"
#include "manager/model/standard.h"
#include "manager/task_list.h"

/* ---- Drafts ---- */

void pool_send_drafts(Pool *pool, Drafts *drafts)
{
    EACH_DSP (dsp, pool)
        dsp_send_drafts(dsp, drafts);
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

void pool_free_drafts(Pool *pool, Drafts *drafts)
{
    EACH_DSP (dsp, pool)
        disown_drafts(dsp, drafts);
    for (size_t i = 0; i < drafts->count; i++) {
        const Draft *draft = &drafts->items[i];
        EACH_SHARD (shard, &draft->instance)
            if (draft->needs_design && !draft->needs_setup && !draft->adopted &&
                pool->dsps[shard->dsp].state == DSP_UP)
                dsp_send_slot(&pool->dsps[shard->dsp], COMMAND_ABANDON, draft->instance.slot);
    }
    drafts_free(pool->manager, drafts);
}

/* ---- Commits ---- */

static void send_commit(Dsp *dsp, ListIndex list, const Change *changes, size_t count, Piece mail,
                        int file)
{
    if (list == LIST_REALTIME)
        pool_end_idling(dsp->pool);
    CommitCommand commit = {list, (uint32_t)count, dsp->pool->cue};
    Piece pieces[] = {{&commit, sizeof commit}, {changes, count * sizeof *changes}, mail, {0}};
    dsp_send(dsp, (Pending){.kind = COMMAND_COMMIT}, pieces, file);
}

void pool_send_mail(Pool *pool, const Module *module, const void *data, size_t bytes)
{
    Change change = {
        .kind = CHANGE_MAIL, .slot = module->instance.slot, .mail_bytes = (uint32_t)bytes};
    pool->commit_result = kdspNoError;
    EACH_SHARD (shard, &module->instance)
        send_commit(&pool->dsps[shard->dsp], task_list_index(module->task), &change, 1,
                    (Piece){data, bytes}, -1);
}

/* A memfd, or -1 if memory ran out. */
static int assemble(Dsp *dsp, ListIndex list)
{
    Problem unheard;
    Bytes program = {0};
    int file = task_list_assemble(dsp->manager, dsp->index, list, &program)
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

static void tear_down_old_instances(Pool *pool)
{
    Manager *manager = pool->manager;
    Orders *orders = &manager->orders;
    for (size_t i = 0; i < orders->old_instances.count; i++) {
        EACH_DSP (dsp, pool)
            dsp_send_slot(dsp, COMMAND_TEARDOWN, orders->old_instances.items[i]);
        slots_give_back(&manager->instance_slots, orders->old_instances.items[i]);
    }
    orders->old_instances.count = 0;
}

static void publish_budgets(Pool *pool)
{
    Orders *orders = &pool->manager->orders;
    EACH_DSP (dsp, pool)
        orders->budgets |= orders->lists[dsp->index][LIST_REALTIME].program ||
                           orders->lists[dsp->index][LIST_TIMESHARE].program;
    if (orders->budgets)
        pool_publish_budgets(pool);
    orders->budgets = false;
}

void pool_sync(Pool *pool)
{
    bool compiled = task_list_complete(pool->manager, LIST_REALTIME) &&
                    task_list_complete(pool->manager, LIST_TIMESHARE);
    publish_budgets(pool);
    pool_send_new_blocks(pool);
    pool->cue++;
    EACH_DSP (dsp, pool)
        if (dsp->state >= DSP_LOADING &&
            !(compiled && commit_list(dsp, LIST_REALTIME) && commit_list(dsp, LIST_TIMESHARE)))
            dsp_reset(dsp, "rtmd ran out of memory");
    pool_free_old_blocks(pool);
    tear_down_old_instances(pool);
    EACH_DSP (dsp, pool)
        dsp_flush(dsp);
}

void pool_wake_timeshare(Pool *pool)
{
    EACH_DSP (dsp, pool)
        doorbell_ring(&dsp->shared->lists[LIST_TIMESHARE].doorbell);
}

void pool_settle(Pool *pool)
{
    /* A slow reader that has left makes room, which a timeshare task may be waiting for. */
    if (fifo_settle_all(pool->manager))
        pool_wake_timeshare(pool);
}
