#include "map_graphs.h"

#include "support/test.h"

Sketch *sketch_begin(uint32_t dsp_count, uint64_t free_ns, uint64_t seed)
{
    static Sketch sketch;
    sketch.request =
        (MapRequest){.nodes = sketch.nodes, .edges = sketch.edges, .dsp_count = dsp_count};
    sketch.mapping = (Mapping){.shards = sketch.shards};
    sketch.seed = seed * 0x9E3779B97F4A7C15ULL;
    for (uint32_t dsp = 0; dsp < dsp_count; dsp++)
        sketch.request.free_ns[dsp] = free_ns;
    return &sketch;
}

uint32_t sketch_random(Sketch *sketch, uint32_t least, uint32_t most)
{
    sketch->seed = sketch->seed * 6364136223846793005ULL + 1442695040888963407ULL;
    return least + (uint32_t)(sketch->seed >> 33) % (most - least + 1);
}

uint32_t sketch_add(Sketch *sketch, uint64_t cost_ns, uint32_t channels, bool separable)
{
    assert_true(sketch->request.node_count < SKETCH_NODES);
    sketch->nodes[sketch->request.node_count] =
        (MapNode){cost_ns, channels, separable, false, false};
    return (uint32_t)sketch->request.node_count++;
}

MapEdge *sketch_wire(Sketch *sketch, uint32_t from, uint32_t to)
{
    uint32_t sent = sketch->nodes[from].channels;
    uint32_t taken = sketch->nodes[to].channels;
    assert_true(sketch->request.edge_count < SKETCH_EDGES);
    MapEdge *edge = &sketch->edges[sketch->request.edge_count++];
    *edge = (MapEdge){.from = from, .to = to, .count = sent < taken ? sent : taken};
    return edge;
}

uint32_t sketch_append(Sketch *sketch, uint64_t cost_ns, uint32_t channels, bool separable)
{
    uint32_t node = sketch_add(sketch, cost_ns, channels, separable);
    if (node > 0)
        sketch_wire(sketch, node - 1, node);
    return node;
}

void sketch_plug_in(Sketch *sketch)
{
    for (size_t i = 0; i < sketch->request.node_count; i++)
        sketch->nodes[i].reads_sound = sketch->nodes[i].writes_sound = true;
    for (size_t i = 0; i < sketch->request.edge_count; i++) {
        sketch->nodes[sketch->edges[i].from].writes_sound = false;
        sketch->nodes[sketch->edges[i].to].reads_sound = false;
    }
}

void sketch_map(Sketch *sketch, uint32_t spread)
{
    sketch->request.spread = spread;
    assert_true(map_graph(&sketch->request, &sketch->mapping));
    sketch_check(sketch);
}

uint32_t sketch_count_dsps(const Sketch *sketch)
{
    uint64_t used = 0;
    for (size_t i = 0; i < sketch->request.node_count; i++)
        for (uint32_t k = 0; k < sketch->shards[i].count; k++)
            used |= 1ULL << sketch->shards[i].items[k].dsp;
    return (uint32_t)__builtin_popcountll(used);
}

/* ---- The checker ---- */

static void check_cover(const Sketch *sketch, size_t node)
{
    const Shards *shards = &sketch->shards[node];
    bool taken[MAX_DSPS] = {false};
    uint32_t next = 0;
    assert_in_range(shards->count, 1, sketch->nodes[node].separable ? MAX_DSPS : 1);
    for (const Shard *shard = shards->items; shard < shards->items + shards->count; shard++) {
        assert_true(shard->dsp < sketch->request.dsp_count && !taken[shard->dsp]);
        assert_true(shard->first == next && shard->count > 0);
        assert_true(!sketch->nodes[node].reads_sound || shard->dsp == 0 || shard->lag > 0);
        taken[shard->dsp] = true;
        next += shard->count;
    }
    assert_int_equal(next, sketch->nodes[node].channels);
}

static const Shard *shard_with(const Shards *shards, uint32_t channel)
{
    uint32_t i = shards->count - 1;
    while (shards->items[i].first > channel)
        i--;
    return &shards->items[i];
}

static void check_edge(const Sketch *sketch, const MapEdge *edge)
{
    const Shards *from = &sketch->shards[edge->from];
    const Shards *to = &sketch->shards[edge->to];
    if (edge->binds || edge->to <= edge->from) {
        assert_true(from->count == 1 && to->count == 1);
        assert_int_equal(from->items[0].dsp, to->items[0].dsp);
        assert_int_equal(from->items[0].lag, to->items[0].lag);
    }
    for (uint32_t i = 0; i < edge->count; i++) {
        const Shard *sender = shard_with(from, edge->from_channel + i);
        const Shard *taker = shard_with(to, edge->to_channel + i);
        assert_true(taker->lag >= sender->lag + (sender->dsp != taker->dsp));
    }
}

static void mark_reached(const Sketch *sketch, uint32_t node, bool forwards, bool *reached)
{
    reached[node] = true;
    for (size_t i = 0; i < sketch->request.edge_count; i++) {
        const MapEdge *edge = &sketch->edges[i];
        uint32_t next = forwards ? edge->to : edge->from;
        if ((forwards ? edge->from : edge->to) == node && !reached[next])
            mark_reached(sketch, next, forwards, reached);
    }
}

static void check_between(const Sketch *sketch, const MapEdge *edge)
{
    bool after[SKETCH_NODES] = {false};
    bool before[SKETCH_NODES] = {false};
    mark_reached(sketch, edge->from < edge->to ? edge->from : edge->to, true, after);
    mark_reached(sketch, edge->from < edge->to ? edge->to : edge->from, false, before);
    const Shard *end = sketch->shards[edge->from].items;
    for (size_t i = 0; i < sketch->request.node_count; i++) {
        const Shards *shards = &sketch->shards[i];
        if (after[i] && before[i])
            assert_true(shards->count == 1 && shards->items[0].dsp == end->dsp &&
                        shards->items[0].lag == end->lag);
    }
}

static void check_figures(const Sketch *sketch)
{
    double work_ns[MAX_DSPS] = {0};
    int latency = 0;
    for (size_t i = 0; i < sketch->request.node_count; i++) {
        const MapNode *node = &sketch->nodes[i];
        for (uint32_t channel = 0; channel < node->channels; channel++) {
            const Shard *shard = shard_with(&sketch->shards[i], channel);
            work_ns[shard->dsp] += (double)node->cost_ns / node->channels;
            if (node->writes_sound && shard->lag + (shard->dsp != 0) > latency)
                latency = shard->lag + (shard->dsp != 0);
        }
    }
    bool fits = true;
    for (uint32_t dsp = 0; dsp < sketch->request.dsp_count; dsp++) {
        assert_true((double)sketch->mapping.load_ns[dsp] >= work_ns[dsp]);
        fits = fits && sketch->mapping.load_ns[dsp] <= sketch->request.free_ns[dsp];
    }
    assert_int_equal(sketch->mapping.fits, fits);
    assert_int_equal(sketch->mapping.latency, latency);
}

void sketch_check(const Sketch *sketch)
{
    for (size_t i = 0; i < sketch->request.node_count; i++)
        check_cover(sketch, i);
    for (const MapEdge *edge = sketch->edges; edge < sketch->edges + sketch->request.edge_count;
         edge++) {
        check_edge(sketch, edge);
        if (edge->binds || edge->to <= edge->from)
            check_between(sketch, edge);
    }
    check_figures(sketch);
    if (sketch->request.spread > 0)
        assert_true(sketch_count_dsps(sketch) <= sketch->request.spread);
}
