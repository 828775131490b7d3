#include "parts.h"

#include "lookup.h"

bool module_touches_sound(const Module *module, bool writes)
{
    EACH_SECTION (section, module)
        EACH_WIRE (wire, section)
            if (wire->outgoing == writes && section_is_sound(wire->other))
                return true;
    return false;
}

static bool touches_sound(const Task *task, bool writes)
{
    EACH_MODULE (module, task)
        if (module_touches_sound(module, writes))
            return true;
    return false;
}

static bool is_on_one_dsp(const Task *task)
{
    DspSet dsps = 0;
    EACH_MODULE (module, task)
        dsps |= instance_dsps(&module->instance);
    return __builtin_popcountll(dsps) <= 1;
}

/* ---- Planning ---- */

typedef ARRAY(Part) Parts;

/* Keeps them in order of lag. */
static bool note(Parts *parts, Task *task, uint32_t dsp, uint32_t lag)
{
    size_t at = 0;
    for (; at < parts->count && parts->items[at].lag <= lag; at++)
        if (parts->items[at].lag == lag && parts->items[at].dsp == dsp)
            return true;
    if (!ARRAY_RESERVE(parts, 1))
        return false;
    memmove(parts->items + at + 1, parts->items + at, (parts->count++ - at) * sizeof(Part));
    parts->items[at] = (Part){.task = task, .dsp = dsp, .lag = lag};
    return true;
}

/* A task that is not split takes its lag from here, and any other from the mapper. */
static void lag_whole(Task *task)
{
    bool reads = touches_sound(task, false);
    EACH_MODULE (module, task) {
        Shard *shard = module->instance.shards.items;
        shard->lag = shard->dsp != 0 && reads;
    }
}

static uint32_t find_latency(const Task *task)
{
    uint32_t latency = 0;
    EACH_MODULE (module, task)
        EACH_SHARD (shard, &module->instance)
            if (shard_arrival(shard) > latency && module_touches_sound(module, true))
                latency = shard_arrival(shard);
    return latency;
}

static bool list_parts(Task *task, Rank rank, Parts *parts)
{
    bool replaces = rank == RANK_PREPROCESS || rank == RANK_POSTPROCESS;
    bool whole = task->modules.count > 0 || note(parts, task, task->placement.home, 0);
    EACH_MODULE (module, task)
        EACH_SHARD (shard, &module->instance)
            whole = whole && note(parts, task, shard->dsp, shard->lag);
    if (replaces || touches_sound(task, false))
        whole = whole && note(parts, task, 0, 0);
    /* A fade needs a tail, even where there is nothing to write. */
    if (replaces || rank == RANK_PLAY || touches_sound(task, true))
        whole = whole && note(parts, task, 0, task->placement.latency);
    return whole;
}

/* The first keeps its slot, and its meter too unless it moves. */
static bool take_slots(Manager *manager, const Task *task, Parts *parts)
{
    size_t kept = task->placement.parts.count > 0 && parts->count > 0;
    for (size_t i = kept; i < parts->count; i++) {
        if (slots_take(&manager->task_slots, &parts->items[i].slot))
            continue;
        while (i-- > kept)
            slots_give_back(&manager->task_slots, parts->items[i].slot);
        return false;
    }
    if (kept) {
        const Part *old = task->placement.parts.items;
        parts->items[0].slot = old->slot;
        parts->items[0].has_meter = old->has_meter && old->dsp == parts->items[0].dsp;
    }
    return true;
}

static void release(Manager *manager, Task *task, size_t slots_kept)
{
    EACH_PART (part, task) {
        free(part->compiled.program);
        if (part >= task->placement.parts.items + slots_kept)
            slots_give_back(&manager->task_slots, part->slot);
    }
    free(task->placement.parts.items);
}

bool parts_plan(Manager *manager, Task *task, Rank rank, Problem *problem)
{
    Parts parts = {0};
    if (is_on_one_dsp(task))
        lag_whole(task);
    task->placement.latency = find_latency(task);
    bool listed = list_parts(task, rank, &parts);
    if (!listed || !take_slots(manager, task, &parts)) {
        free(parts.items);
        return listed ? problem_set(problem, kdspLimitReached, "the limit is %d tasks in all",
                                    MAX_TASKS)
                      : problem_no_memory(problem);
    }
    release(manager, task, 1);
    memcpy(&task->placement.parts, &parts, sizeof parts);
    task->compilation.current = false;
    return true;
}

void parts_free(Manager *manager, Task *task)
{
    release(manager, task, 0);
}

bool task_set_placement(Task *task, bool anywhere, uint32_t split, Problem *problem)
{
    if (split > MAX_DSPS && split != kdspSplitAsNeeded)
        return problem_set(problem, kdspBadArgument, "a task can be split over %d DSPs at most",
                           MAX_DSPS);
    if (split > 1 && !anywhere)
        return problem_set(problem, kdspBadArgument,
                           "a task that is split must be free to go anywhere");
    if (!task_require_inserted(task, false, problem))
        return false;
    task->placement.anywhere = anywhere;
    task->placement.split = split;
    return true;
}

bool part_take_meter(Part *part)
{
    bool had_meter = part->has_meter;
    part->has_meter = true;
    return !had_meter;
}

/* ---- Looking ---- */

Part *parts_find(const Task *task, uint32_t dsp, uint32_t lag)
{
    EACH_PART (part, task)
        if (part->dsp == dsp && part->lag == lag)
            return part;
    return NULL;
}

const Shard *part_shard_of(const Part *part, const Module *module)
{
    if (part->task->placement.parts.count == 1)
        return module->instance.shards.items;
    EACH_SHARD (shard, &module->instance)
        if (shard->dsp == part->dsp && shard->lag == part->lag)
            return shard;
    return NULL;
}

Part *parts_tail_of(const Task *task)
{
    Part *tail = parts_find(task, 0, task->placement.latency);
    return tail ? tail : &task->placement.parts.items[task->placement.parts.count - 1];
}

static bool goes_whole_into_sound(const Section *section)
{
    EACH_WIRE (wire, section)
        if (wire->outgoing && section_is_sound(wire->other) &&
            wire->count == section->shape.channels)
            return true;
    return false;
}

const Part *parts_prober_of(const Task *task, const Section *section)
{
    if (task->placement.parts.count == 1)
        return task->placement.parts.items;
    if (section_is_sound(section))
        return parts_find(task, 0, 0);
    const Shards *shards =
        &(section->module ? section->module : task->modules.items[0])->instance.shards;
    if (shards->count == 1)
        return parts_find(task, shards->items[0].dsp, shards->items[0].lag);
    return goes_whole_into_sound(section) ? parts_tail_of(task) : NULL;
}

bool parts_are_split(const Task *task)
{
    return task->standing.list != kdspNoList && !is_on_one_dsp(task);
}

Part *parts_next_on(const Manager *manager, uint32_t dsp, const Part *part)
{
    const Link *link = part ? &part->task->link : manager->tasks[kdspRealTimeList].first;
    size_t index = part ? (size_t)(part - part->task->placement.parts.items) + 1 : 0;
    for (; link; link = link->next, index = 0) {
        const Task *task = LIST_MEMBER(link, Task, link);
        for (; index < task->placement.parts.count; index++)
            if (task->placement.parts.items[index].dsp == dsp)
                return &task->placement.parts.items[index];
    }
    return NULL;
}
