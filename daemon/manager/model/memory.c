#include "memory.h"

size_t memory_left(const Manager *manager, const Client *client)
{
    size_t in_all = short_of(manager->memory_limit, manager->memory);
    size_t own = short_of(MAX_CLIENT_MEMORY, client->memory);
    return MIN(own, in_all);
}

bool memory_check(const Manager *manager, const Client *client, size_t bytes, Problem *problem)
{
    size_t left = memory_left(manager, client);
    return bytes <= left ||
           problem_set(problem, kdspNotEnoughMemory,
                       "%zu bytes of DSP memory are needed, and this client has %zu left", bytes,
                       left);
}

void memory_account(Manager *manager, Client *client, Task *task, size_t before, size_t after)
{
    manager->memory += after - before;
    client->memory += after - before;
    if (task)
        task->memory += after - before;
}

Block *block_new(Manager *manager, Client *client, Task *task, size_t bytes, Problem *problem)
{
    if (!memory_check(manager, client, bytes, problem))
        return NULL;
    Block *block = or_no_memory(calloc(1, sizeof *block), problem);
    if (!block)
        return NULL;
    if (!slots_take(&manager->block_slots, &block->slot)) {
        problem_set(problem, kdspLimitReached, "the DSP holds %d containers and FIFOs, its limit",
                    MAX_BLOCKS);
        free(block);
        return NULL;
    }
    block->bytes = bytes;
    block->file = -1;
    block->list = &manager->blocks;
    list_insert(block->list, &block->link, NULL);
    memory_account(manager, client, task, 0, bytes);
    return block;
}

static void block_move(Block *block, List *list)
{
    list_move(block->list, list, &block->link, NULL);
    block->list = list;
}

void block_want(Manager *manager, Block *block, DspSet dsps)
{
    block->wanted |= dsps;
    if (dsps & ~block->sent && block->list == &manager->blocks)
        block_move(block, &manager->orders.new_blocks);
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

void block_note_sent(Manager *manager, Block *block)
{
    /* Shared memory keeps its contents, through a reset or a move to another DSP. */
    if (block->file >= 0 && block->sent)
        block->source = NULL;
    block_move(block, &manager->blocks);
}

void block_retire(Manager *manager, Client *client, Task *task, Block **holder)
{
    Block *block = *holder;
    if (!block)
        return;
    *holder = NULL;
    memory_account(manager, client, task, block->bytes, 0);
    block->source = NULL;
    block_move(block, &manager->orders.old_blocks);
}

void block_free(Manager *manager, Block *block)
{
    list_remove(&manager->orders.old_blocks, &block->link);
    slots_give_back(&manager->block_slots, block->slot);
    free(block);
}

void memory_order_all_blocks(Manager *manager, uint32_t dsp)
{
    LIST_EACH (Block, block, &manager->orders.old_blocks, link)
        block->sent &= ~dsp_set_of(dsp);
    LIST_EACH (Block, block, &manager->orders.new_blocks, link)
        block->sent &= ~dsp_set_of(dsp);
    for (Link *link = manager->blocks.first, *next = NULL; link; link = next) {
        Block *block = LIST_MEMBER(link, Block, link);
        next = link->next;
        block->sent &= ~dsp_set_of(dsp);
        block_want(manager, block, block->wanted);
    }
}
