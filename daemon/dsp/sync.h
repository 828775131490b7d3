/* From the manager's orders to commands: blocks of memory, programs and changes. */
#pragma once

#include "state.h"

/* Each gives the block a memfd. The second maps a FIFO's header too. */
bool block_share(Block *block, Problem *problem);
bool block_share_fifo(Block *block, Problem *problem);

/* Sends all that the manager has ordered. A DSP that is being reset gets everything afterwards. */
void pool_sync(Pool *pool);
void pool_free_old_blocks(Pool *pool);

/* `pool->commit_result` says how it went, once the pool is ready. */
void pool_send_mail(Pool *pool, const Module *module, const void *data, size_t bytes);
