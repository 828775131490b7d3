/* Noting what the DSPs must be told about tasks and modules, and telling the clients. */
#pragma once

#include "model.h"

/* Makes room for so many more changes to every list, so that orders_add cannot fail. */
bool orders_reserve(Manager *manager, size_t count);

/* Has the engine that runs the task on that DSP, or would, make a change. */
bool orders_add(Manager *manager, const Task *task, uint32_t dsp, Change change);
/* Whether the list has changed, on any DSP. */
bool orders_need_program(const Manager *manager, ListIndex list);

__attribute__((format(printf, 3, 4))) void manager_notify(const Manager *manager, Notice notice,
                                                          const char *format, ...);

/* Its programs must be compiled again before they next go to a DSP. */
void task_invalidate(Manager *manager, Task *task);

/* It is to take effect at once, unless the task is cued afterwards. */
void task_order_state(Manager *manager, Task *task);
void task_order_everything(Manager *manager, Task *task, uint32_t dsp);

/* Its switches, and its design if that is new, reach each shard with the same frame of sound. */
void module_order_design(Manager *manager, Module *module, bool is_new);
void module_order_skip_count(Manager *manager, const Module *module, DspSet dsps);

/* Tells those DSPs what a new instance lacks: its skip count, bypass and mute. */
void module_order_state(Manager *manager, Module *module, DspSet dsps);

/* All that one list of one DSP is to be told. NULL if memory runs out. */
const ListOrders *orders_gather(Manager *manager, uint32_t dsp, ListIndex list);
void orders_note_committed(Manager *manager, uint32_t dsp, ListIndex list);
void orders_note_torn_down(Manager *manager);
/* Says, once, that the watchdogs' budgets are out of date. */
bool orders_take_budgets(Manager *manager);
