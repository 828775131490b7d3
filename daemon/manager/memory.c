#include "memory.h"

static size_t short_of(size_t limit, size_t used)
{
    return used < limit ? limit - used : 0;
}

size_t memory_left(const Manager *manager, const Client *client)
{
    size_t in_all = short_of(manager->memory_limit, manager->memory);
    size_t own = short_of(MAX_CLIENT_MEMORY, client->memory);
    return own < in_all ? own : in_all;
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
    Block *block = calloc(1, sizeof *block);
    if (!block) {
        problem_no_memory(problem);
        return NULL;
    }
    if (!slots_take(&manager->block_slots, &block->slot)) {
        problem_set(problem, kdspLimitReached, "the DSP holds %d containers and FIFOs, its limit",
                    MAX_BLOCKS);
        free(block);
        return NULL;
    }
    block->bytes = bytes;
    block->file = -1;
    chain_insert(&manager->orders.new_blocks, &block->link, NULL);
    memory_account(manager, client, task, 0, bytes);
    return block;
}

void block_retire(Manager *manager, Client *client, Task *task, Block *block)
{
    if (!block)
        return;
    memory_account(manager, client, task, block->bytes, 0);
    block->source = NULL;
    chain_move(block->sent ? &manager->blocks : &manager->orders.new_blocks,
               &manager->orders.old_blocks, &block->link, NULL);
}

void block_free(Manager *manager, Block *block)
{
    chain_remove(&manager->orders.old_blocks, &block->link);
    slots_give_back(&manager->block_slots, block->slot);
    free(block);
}

void memory_order_all_blocks(Manager *manager)
{
    while (manager->blocks.first) {
        Block *block = CHAIN_MEMBER(manager->blocks.first, Block, link);
        block->sent = false;
        /* Shared memory keeps its contents through a reset. */
        if (block->file >= 0)
            block->source = NULL;
        chain_move(&manager->blocks, &manager->orders.new_blocks, &block->link, NULL);
    }
    CHAIN_EACH (Block, block, &manager->orders.old_blocks, link)
        block->sent = false;
}
