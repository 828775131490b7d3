/* A task's parts, which follow from where its modules' shards are.
 *
 * Standard sound is on DSP 0. The head, which is there at lag 0, hands what the task reads of it
 * to the other parts. The tail, which is there at the last lag, does all of the task's writing.
 */
#pragma once

#include "section.h"

/* Only while it is not inserted. */
bool task_set_placement(Task *task, bool anywhere, uint32_t split, Problem *problem);
/* For a task that is in no list, and is to lie at that rank. */
bool parts_plan(Manager *manager, Task *task, Rank rank, Problem *problem);
void parts_free(Manager *manager, Task *task);
/* Says, once, that the meter of the part's slot is to be cleared for it. */
bool part_take_meter(Part *part);

/* NULL if it has none there. */
Part *parts_find(const Task *task, uint32_t dsp, uint32_t lag);

/* Of a task that has no tail, the last part. */
Part *parts_tail_of(const Task *task);

/* The part that has all channels of the section, or NULL. */
const Part *parts_prober_of(const Task *task, const Section *section);

/* Whether it is inserted with its modules in more than one part. */
bool parts_are_split(const Task *task);

/* Visits a DSP's parts in the real-time list. Start with NULL. */
Part *parts_next_on(const Manager *manager, uint32_t dsp, const Part *part);

/* Whether one of its sections is wired to standard sound, in that direction. */
bool module_touches_sound(const Module *module, bool writes);

static inline Shards shards_whole(const Module *module, uint32_t dsp)
{
    return (Shards){1, {{(uint8_t)dsp, 0, (uint8_t)module->channels, 0}}};
}

/* NULL if the module has none in that part. */
const Shard *part_shard_of(const Part *part, const Module *module);

static inline uint64_t shard_share(const Module *module, const Shard *shard, uint64_t ns)
{
    return ns * shard->count / module->channels;
}
