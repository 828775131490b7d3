#include "crossing.h"

#include "manager/model/memory.h"
#include "manager/model/parts.h"
#include "manager/model/standard.h"

#include <wire/bridge_layout.h>

/* The channels from `first` up to `end`; none if that is not above it. */
typedef struct Channels {
    uint32_t first, end;
} Channels;

static Channels overlap(Channels a, Channels b)
{
    return (Channels){MAX(a.first, b.first), MIN(a.end, b.end)};
}

static Channels cover(Channels a, Channels b)
{
    if (a.first >= a.end || b.first >= b.end)
        return a.first < a.end ? a : b;
    return (Channels){MIN(a.first, b.first), MAX(a.end, b.end)};
}

static Channels channels_of(const Section *section, const Shard *shard)
{
    if (section->module->instance.shards.count == 1)
        return (Channels){0, section->shape.channels};
    return (Channels){shard->first, (uint32_t)shard->first + shard->count};
}

/* What the part needs of a wire into an input, in the channels of its source. */
static Channels needed_for(const Part *part, const Section *input, uint32_t input_channel,
                           uint32_t source_channel, uint32_t count)
{
    const Shard *shard = part_shard_of(part, input->module);
    Channels wired = {input_channel, input_channel + count};
    Channels used = shard ? overlap(channels_of(input, shard), wired) : (Channels){0, 0};
    if (used.first >= used.end)
        return (Channels){0, 0};
    return (Channels){used.first - input_channel + source_channel,
                      used.end - input_channel + source_channel};
}

bool crossing_lands_in(const Part *part, const Section *output, const Wire *wire)
{
    if (section_is_sound(wire->other))
        return part == parts_tail_of(part->task);
    return part_shard_of(part, (section_is_itb(wire->other) ? output : wire->other)->module);
}

const Section *crossing_dry_itb(const Manager *manager, const Part *part)
{
    const Task *task = part->task;
    bool is_late_tail = part->lag > 0 && part == parts_find(task, 0, task->placement.latency);
    return is_late_tail && task->standing.rank != RANK_PLAY ? standard_itb_for(manager, task)
                                                            : NULL;
}

/* What the part needs of the channels of an output that one shard makes. */
static Channels needed_of_output(const Part *part, const Section *output, Channels made)
{
    Channels needed = {0, 0};
    EACH_WIRE (wire, output) {
        Channels used = {0, 0};
        if (!section_is_itb(wire->other))
            used = needed_for(part, wire->other, wire->other_channel, wire->channel, wire->count);
        else if (crossing_lands_in(part, output, wire))
            used = (Channels){wire->channel, wire->channel + wire->count};
        needed = cover(needed, overlap(used, made));
    }
    return needed;
}

static Channels needed_of_itb(const Manager *manager, const Part *part, const Section *itb)
{
    Channels all = {0, itb->shape.channels};
    if (itb == crossing_dry_itb(manager, part))
        return all;
    Channels needed = {0, 0};
    EACH_TASK_WIRE (wire, section, part->task)
        if (wire->other == itb && !wire->outgoing)
            needed = cover(
                needed, needed_for(part, section, wire->channel, wire->other_channel, wire->count));
    return needed;
}

/* ---- Planning ---- */

static Crossing *find(const Crossings *crossings, const Part *from, const Part *to)
{
    for (size_t i = crossings->count; i-- > 0;)
        if (crossings->items[i].from == from && crossings->items[i].to == to)
            return &crossings->items[i];
    return NULL;
}

static bool load(Crossings *crossings, const Part *from, const Part *to, const Section *section,
                 Channels channels)
{
    if (from == to || channels.first >= channels.end)
        return true;
    if (!find(crossings, from, to) && !ARRAY_APPEND(crossings, (Crossing){.from = from, .to = to}))
        return false;
    Crossing *crossing = find(crossings, from, to);
    BridgeChannels bridged = {section, channels.first, channels.end - channels.first,
                              (uint32_t)crossing->bytes};
    crossing->bytes += bridged.count * section_stride(section);
    return ARRAY_APPEND(&crossing->channels, bridged);
}

static bool load_all_for(const Manager *manager, const Part *part, Crossings *crossings)
{
    const Task *task = part->task;
    const Section *const itbs[] = {manager->sound_input, manager->sound_output};
    bool whole = true;
    for (size_t i = 0; i < 2; i++)
        whole = whole && load(crossings, parts_find(task, 0, 0), part, itbs[i],
                              needed_of_itb(manager, part, itbs[i]));
    for (Section *output = NULL; whole && task_next_section(task, &output);) {
        if (output->is.kind != kdspOutputSection)
            continue;

        EACH_SHARD (shard, &output->module->instance)
            whole = whole && load(crossings, parts_find(task, shard->dsp, shard->lag), part, output,
                                  needed_of_output(part, output, channels_of(output, shard)));
    }
    return whole;
}

static bool provide_bridge(Manager *manager, Task *task, Crossing *crossing, Problem *problem)
{
    const Part *from = crossing->from;
    const Part *to = crossing->to;
    if (to->lag <= from->lag)
        return problem_set(problem, kdspBadConnection, "its parts are out of order");
    size_t bytes = bridge_bytes(crossing->bytes, to->lag - from->lag);
    Crossing *old = find(&task->compilation.crossings, from, to);
    if (old && old->bridge && old->bridge->bytes == bytes) {
        crossing->bridge = old->bridge;
        old->bridge = NULL;
        return true;
    }
    crossing->bridge = block_new(manager, task->owner, task, bytes, problem);
    return crossing->bridge && (from->dsp == to->dsp || manager->share(crossing->bridge, problem));
}

bool crossings_plan(Manager *manager, Task *task, Problem *problem)
{
    Crossings planned = {0};
    bool whole = true;
    if (task->placement.parts.count == 1)
        return true;
    EACH_PART (part, task)
        whole = whole && (load_all_for(manager, part, &planned) || problem_no_memory(problem));
    for (size_t i = 0; whole && i < planned.count; i++)
        whole = provide_bridge(manager, task, &planned.items[i], problem);
    crossings_release(manager, task);
    task->compilation.crossings = planned;
    if (!whole)
        crossings_release(manager, task);
    return whole;
}

static void release(Manager *manager, Task *task, Crossings *crossings)
{
    EACH_IN (Crossing, crossing, *crossings) {
        block_retire(manager, task->owner, task, &crossing->bridge);
        free(crossing->channels.items);
    }
    free(crossings->items);
    *crossings = (Crossings){0};
}

void crossings_release(Manager *manager, Task *task)
{
    release(manager, task, &task->compilation.crossings);
}

void crossings_set_aside(Task *task)
{
    task->compilation.set_aside = task->compilation.crossings;
    task->compilation.crossings = (Crossings){0};
}

void crossings_settle(Manager *manager, Task *task, bool keep_new)
{
    release(manager, task, keep_new ? &task->compilation.set_aside : &task->compilation.crossings);
    if (!keep_new)
        task->compilation.crossings = task->compilation.set_aside;
    task->compilation.set_aside = (Crossings){0};
}
