/* The DSPs' local memory: its blocks, and how much each client may have. */
#pragma once

#include "model.h"

size_t memory_left(const Manager *manager, const Client *client);
bool memory_check(const Manager *manager, const Client *client, size_t bytes, Problem *problem);

/* Records that something which held `before` bytes now holds `after`. `task` may be NULL. */
void memory_account(Manager *manager, Client *client, Task *task, size_t before, size_t after);

/* Charged to the client, and to the task if there is one. */
Block *block_new(Manager *manager, Client *client, Task *task, size_t bytes, Problem *problem);

/* Has it sent to those of the DSPs that lack it. */
void block_want(Manager *manager, Block *block, DspSet dsps);
/* `header` is NULL unless the block is a FIFO. */
void block_note_shared(Block *block, int file, FifoHeader *header);
/* One DSP has it; and then all that want it have. */
void block_note_given(Block *block, uint32_t dsp);
void block_note_sent(Manager *manager, Block *block);

/* Orders the block freed, if there is one, and leaves NULL in its place. */
void block_retire(Manager *manager, Client *client, Task *task, Block **holder);

/* Ends a retired block, once its file is closed and the DSP has been told. */
void block_free(Manager *manager, Block *block);

/* For a DSP that has lost them. */
void memory_order_all_blocks(Manager *manager, uint32_t dsp);
