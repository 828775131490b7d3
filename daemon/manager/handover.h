/* The manager does no I/O. These calls hand over what the DSPs and the disk are to get, and note
 * that it has gone. */
#ifndef RTM_DAEMON_HANDOVER_H
#define RTM_DAEMON_HANDOVER_H

#include "model/model.h"

/* All that one list of one DSP is to be told. NULL if memory runs out. */
const ListOrders *orders_gather(Manager *manager, uint32_t dsp, ListIndex list);
void orders_note_committed(Manager *manager, uint32_t dsp, ListIndex list);
void orders_note_torn_down(Manager *manager);

/* Each says, once, that something is out of date: the watchdogs' budgets, or the part's meter. */
bool orders_take_budgets(Manager *manager);
bool part_take_meter(Part *part);

/* `header` is NULL unless the block is a FIFO. */
void block_note_shared(Block *block, int file, FifoHeader *header);
void block_note_given(Block *block, uint32_t dsp);

void learned_costs_name_processor(Manager *manager, const char *name);

/* A text for the caller to free, or NULL if they have not changed since it was last taken. */
char *learned_costs_take_text(Manager *manager);

#endif
