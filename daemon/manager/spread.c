#include "spread.h"

#include "gpb.h"
#include "manager/map/map.h"
#include "manager/model/container.h"
#include "manager/model/parts.h"

/* Generous, since a task has not been compiled when it is placed. */
enum {
    TASK_NS = 3000,
    STEP_NS = 200,
    BYTES_A_NS = 6,
};

#define UNLIMITED_NS 1000000000000ULL

/* ---- What a task allows ---- */

static bool is_tied(const Task *task, const Section *section)
{
    EACH_WIRE (wire, section)
        if (section_is_itb(wire->other) && !section_is_sound(wire->other))
            return true;
    const Fifo *fifo = section->fifo;
    for (size_t i = 0; fifo && i <= FIFO_READERS; i++) {
        const Section *end = i < FIFO_READERS ? fifo->readers[i] : fifo->writer;
        if (end && end->module->task != task)
            return true;
    }
    return false;
}

/* Away from DSP 0, what a task writes to standard sound comes after all that it reads. */
static bool reads_what_it_wrote(const Manager *manager, const Task *task)
{
    const Module *writers[2] = {NULL, NULL};
    EACH_TASK_WIRE (wire, section, task) {
        const Module **writer = &writers[wire->other == manager->sound_output];
        if (!section_is_sound(wire->other))
            continue;
        if (!wire->outgoing && *writer && *writer != section->module)
            return true;
        *writer = wire->outgoing && !*writer ? section->module : *writer;
    }
    return false;
}

static bool may_leave_home(const Manager *manager, const Task *task, Insertion insertion)
{
    if (!task->placement.anywhere || insertion.list != kdspRealTimeList || task->itbs.count > 0 ||
        task->closes.count > 0 || reads_what_it_wrote(manager, task))
        return false;
    for (Section *section = NULL; task_next_section(task, &section);)
        if (is_tied(task, section))
            return false;
    return insertion.rank != RANK_BEFORE && insertion.rank != RANK_AFTER;
}

static bool may_split(const Task *task)
{
    EACH_MODULE (module, task)
        if (module->skip_count != 0 || !module->counted)
            return false;
    return task->placement.split > 1;
}

/* ---- The graph, as the mapper sees it ---- */

static uint64_t guess_ns(const Module *module)
{
    uint64_t moves_ns = STEP_NS;
    EACH_SECTION (section, module)
        moves_ns += section_bytes(section) / BYTES_A_NS * (section->fifo ? 3 : 1);
    return gpb_module_cost_ns(module) + short_of(moves_ns, module->move_ns);
}

static bool is_separable(const Module *module)
{
    EACH_SECTION (section, module)
        if (container_is_mapped(section) || section->fifo)
            return false;
    return module->instance.separable;
}

typedef ARRAY(MapEdge) Edges;

/* The end of a stream reaches a task's other FIFOs only within one part. */
static bool list_edges(const Task *task, Edges *edges)
{
    const Module *streaming = NULL;
    bool whole = true;
    for (Section *section = NULL; whole && task_next_section(task, &section);) {
        const Module *module = section->module;
        EACH_WIRE (wire, section)
            if (wire->outgoing && wire->other->module)
                whole =
                    whole &&
                    ARRAY_APPEND(edges, (MapEdge){module->index, wire->other->module->index,
                                                  wire->channel, wire->other_channel, wire->count,
                                                  section->is.kind == kdspDataSection});
        if (section->fifo && streaming && streaming != module)
            whole = whole &&
                    ARRAY_APPEND(edges, (MapEdge){streaming->index, module->index, .binds = true});
        streaming = section->fifo ? module : streaming;
    }
    return whole;
}

static bool map_task(const Task *task, MapRequest *request, Mapping *mapping)
{
    Edges edges = {0};
    MapNode *nodes = calloc(task->modules.count, sizeof *nodes);
    for (size_t i = 0; nodes && i < task->modules.count; i++) {
        const Module *module = task->modules.items[i];
        nodes[i] =
            (MapNode){guess_ns(module), module->channels, is_separable(module),
                      module_touches_sound(module, false), module_touches_sound(module, true)};
    }
    bool whole = nodes && list_edges(task, &edges);
    request->nodes = nodes;
    request->node_count = task->modules.count;
    request->edges = edges.items;
    request->edge_count = edges.count;
    whole = whole && map_graph(request, mapping);
    free(nodes);
    free(edges.items);
    return whole;
}

/* ---- Choosing ---- */

static uint64_t guess_all_ns(const Task *task)
{
    uint64_t ns = TASK_NS;
    EACH_MODULE (module, task)
        ns += module->counted ? guess_ns(module) : 0;
    return ns;
}

static void put_whole(const Task *task, uint32_t dsp, Mapping *mapping)
{
    EACH_MODULE (module, task)
        mapping->shards[module->index] = shards_whole(module, dsp);
}

/* Where nothing seems to have room, admission has the last word on the DSP that has most. */
static bool choose(const Task *task, MapRequest *request, Mapping *mapping)
{
    uint64_t needed_ns = guess_all_ns(task);
    uint32_t dsp = 0;
    for (uint32_t other = 1; other < request->dsp_count && request->free_ns[dsp] < needed_ns;
         other++)
        dsp = request->free_ns[other] > request->free_ns[dsp] ? other : dsp;
    mapping->fits = request->free_ns[dsp] >= needed_ns;
    request->spread = task->placement.split == kdspSplitAsNeeded ? 0 : task->placement.split;
    if (may_split(task) && (request->spread || !mapping->fits))
        return map_task(task, request, mapping);
    put_whole(task, dsp, mapping);
    return true;
}

static bool map_anywhere(const Manager *manager, const Task *task, const Neighbours *neighbours,
                         Mapping *mapping)
{
    MapRequest request = {.dsp_count = manager->dsp_count};
    uint64_t free_ns[MAX_DSPS];
    bool has_more = neighbours->leaving;
    gpb_count_free(manager, NULL, free_ns);
    for (uint32_t dsp = 0; dsp < manager->dsp_count; dsp++) {
        uint64_t awaited_ns = neighbours->awaited_ns[dsp];
        free_ns[dsp] = manager->unlimited ? UNLIMITED_NS : free_ns[dsp];
        request.free_ns[dsp] = short_of(free_ns[dsp], awaited_ns);
        has_more |= awaited_ns > 0;
    }
    if (!choose(task, &request, mapping))
        return false;
    if (mapping->fits || !has_more)
        return true;
    memcpy(request.free_ns, free_ns, manager->dsp_count * sizeof *free_ns);
    if (neighbours->leaving)
        EACH_PART (part, neighbours->leaving)
            request.free_ns[part->dsp] += part->reserved_ns;
    return choose(task, &request, mapping);
}

static bool is_same_place(const Shards *a, const Shards *b)
{
    for (uint32_t i = 0; a->count == b->count && i < a->count; i++)
        if (a->items[i].dsp != b->items[i].dsp || a->items[i].count != b->items[i].count)
            return false;
    return a->count == b->count;
}

static bool draft_moves(Manager *manager, Task *task, const Mapping *mapping, Drafts *drafts,
                        Problem *problem)
{
    EACH_MODULE (module, task) {
        const Shards *shards = &mapping->shards[module->index];
        if (is_same_place(&module->instance.shards, shards)) {
            module->instance.shards = *shards;
            continue;
        }
        Draft *draft = draft_for(drafts, module, problem);
        if (!draft)
            return false;
        draft->instance.shards = *shards;
        if (!draft_scale(manager, draft, manager->gear, problem))
            return false;
    }
    return true;
}

bool spread_draft(Manager *manager, Task *task, Insertion insertion, const Neighbours *neighbours,
                  Drafts *drafts, Problem *problem)
{
    if (manager->dsp_count == 1 || task->modules.count == 0 || task->standing.list != kdspNoList)
        return true;
    if (task->placement.home != 0 && reads_what_it_wrote(manager, task))
        return problem_set(problem, kdspBadConnection,
                           "%s reads standard sound after writing it, which only DSP 0 can do",
                           task->name);
    Mapping mapping = {.shards = calloc(task->modules.count, sizeof(Shards))};
    bool mapped = mapping.shards;
    if (mapped && may_leave_home(manager, task, insertion))
        mapped = map_anywhere(manager, task, neighbours, &mapping);
    else if (mapped)
        put_whole(task, task->placement.home, &mapping);
    bool drafted =
        mapped ? draft_moves(manager, task, &mapping, drafts, problem) : problem_no_memory(problem);
    free(mapping.shards);
    return drafted;
}
