#include "pool.h"

#include "base/descriptors.h"
#include "manager/model/memory.h"

#include <sys/mman.h>

static bool share(Block *block, bool is_fifo, Problem *problem)
{
    int file =
        descriptors_new_memory(is_fifo ? "rtm-fifo" : "rtm-section", NULL, block->bytes, problem);
    if (file < 0)
        return false;
    bool kept = descriptors_can_spare(file, problem);
    if (kept && is_fifo) {
        void *header = mmap(NULL, FIFO_DATA_OFFSET, PROT_READ | PROT_WRITE, MAP_SHARED, file, 0);
        block->header = header == MAP_FAILED ? NULL : header;
        kept = block->header || problem_no_memory(problem);
    }
    if (kept)
        block->file = file;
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
    Pending command = {.kind = COMMAND_BLOCK};
    if (source && !source->module->lost && block->bytes == section_bytes(source)) {
        command.module = source->module->object.handle;
        request.instance = source->module->instance.slot;
        request.section = (uint32_t)(source - source->module->sections);
        request.stride = (uint32_t)section_stride(source);
        request.length = source->shape.length;
    }
    dsp_send(dsp, command, (Piece[]){{&request, sizeof request}, {0}}, block->file);
    block->sent |= dsp_set_of(dsp->index);
}

void pool_send_new_blocks(Pool *pool)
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
