#include "sync.h"

#include "base/descriptors.h"
#include "clock/transport.h"
#include "manager/model/memory.h"
#include "manager/model/orders.h"
#include "manager/task_list.h"
#include "meters.h"
#include "socket.h"

#include <sys/mman.h>

/* ---- Blocks ---- */

static bool share(Block *block, bool is_fifo, Problem *problem)
{
    int file =
        descriptors_new_memory(is_fifo ? "rtm-fifo" : "rtm-section", NULL, block->bytes, problem);
    if (file < 0)
        return false;
    void *header = NULL;
    bool kept = descriptors_can_spare(file, problem);
    if (kept && is_fifo) {
        header = mmap(NULL, FIFO_DATA_OFFSET, PROT_READ | PROT_WRITE, MAP_SHARED, file, 0);
        kept = header != MAP_FAILED || problem_no_memory(problem);
    }
    if (kept)
        block_note_shared(block, file, header);
    else
        close(file);
    return kept;
}

bool block_share(Block *block, Problem *problem)
{
    return share(block, false, problem);
}

bool block_share_fifo(Block *block, Problem *problem)
{
    return share(block, true, problem);
}

static void send_block(Dsp *dsp, Block *block)
{
    BlockCommand request = {block->slot, (uint32_t)block->bytes, NO_INSTANCE, 0, 0, 0};
    const Section *source = block->source;
    /* A container whose section has since changed size is about to be replaced. */
    SentCommand command = {.kind = COMMAND_BLOCK};
    if (source && !source->module->lost && block->bytes == section_bytes(source)) {
        command.module = source->module->object.handle;
        request.instance = source->module->instance.slot;
        request.section = (uint32_t)(source - source->module->sections);
        request.stride = (uint32_t)section_stride(source);
        request.length = source->shape.length;
    }
    dsp_send(dsp, command, (Piece[]){{&request, sizeof request}, {0}}, block->file);
    block_note_given(block, dsp->index);
}

static void send_new_blocks(Pool *pool)
{
    const List *unsent = &pool->manager->orders.new_blocks;
    while (unsent->first) {
        Block *block = LIST_MEMBER(unsent->first, Block, link);
        EACH_DSP (dsp, pool)
            if (dsp->state >= DSP_LOADING && block->wanted & ~block->sent & dsp_set_of(dsp->index))
                send_block(dsp, block);
        block_note_sent(pool->manager, block);
    }
}

void pool_free_old_blocks(Pool *pool)
{
    const List *old = &pool->manager->orders.old_blocks;
    while (old->first) {
        Block *block = LIST_MEMBER(old->first, Block, link);
        EACH_DSP (dsp, pool)
            if (dsp->state >= DSP_LOADING && block->sent & dsp_set_of(dsp->index))
                dsp_send_slot(dsp, COMMAND_FREE_BLOCK, block->slot);
        if (block->header)
            munmap(block->header, FIFO_DATA_OFFSET);
        if (block->file >= 0)
            close(block->file);
        block_free(pool->manager, block);
    }
}

/* ---- Commits ---- */

static void send_commit(Dsp *dsp, ListIndex list, const Change *changes, size_t count, Piece mail,
                        int file)
{
    /* Ramps and mail need frames too. */
    if (list == LIST_REALTIME)
        transport_end_idling(dsp->pool->transport);
    CommitCommand commit = {list, (uint32_t)count, dsp->pool->cue};
    Piece pieces[] = {{&commit, sizeof commit}, {changes, count * sizeof *changes}, mail, {0}};
    dsp_send(dsp, (SentCommand){.kind = COMMAND_COMMIT}, pieces, file);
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
    const ListOrders *orders = orders_gather(dsp->manager, dsp->index, list);
    if (!orders)
        return false;
    int file = orders->program ? assemble(dsp, list) : -1;
    if (orders->program && file < 0)
        return false;
    if (orders->program || orders->changes.count > 0)
        send_commit(dsp, list, orders->changes.items, orders->changes.count, (Piece){0}, file);
    if (file >= 0)
        close(file);
    orders_note_committed(dsp->manager, dsp->index, list);
    return true;
}

static void tear_down_old_instances(Pool *pool)
{
    const Orders *orders = &pool->manager->orders;
    for (size_t i = 0; i < orders->old_instances.count; i++)
        EACH_DSP (dsp, pool)
            dsp_send_slot(dsp, COMMAND_TEARDOWN, orders->old_instances.items[i]);
    orders_note_torn_down(pool->manager);
}

void pool_sync(Pool *pool)
{
    bool compiled = task_list_complete(pool->manager, LIST_REALTIME) &&
                    task_list_complete(pool->manager, LIST_TIMESHARE);
    if (orders_take_budgets(pool->manager))
        pool_publish_budgets(pool);
    send_new_blocks(pool);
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
