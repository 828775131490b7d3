#include "random_task.h"

/* What the smallest cache always has for a stack in either bank. */
enum {
    STACK_BYTES = 1536
};

static bool one_in(uint64_t *random, uint32_t chances)
{
    return random_below(random, chances) == 0;
}

static ShapedSection random_section(uint64_t *random, DSPSectionKind kind)
{
    static const uint32_t banks[] = {0, kdspBankA, kdspBankB, kdspBankB, kdspBankB, kdspAnyBank};
    static const uint32_t channels[] = {1, 2, 2, 4, 4, 4, 8};
    static const uint32_t data_moves[] = {0,        kdspClear,           kdspLoad,
                                          kdspSave, kdspLoad | kdspSave, kdspClear | kdspSave};
    static const uint32_t output_modes[] = {0, kdspClear, kdspInPlace};
    ShapedSection section = {kind, banks[random_below(random, COUNT(banks))],
                             channels[random_below(random, COUNT(channels))], SAMPLES};
    uint32_t moves = kdspLoad;
    if (kind == kdspDataSection) {
        moves = data_moves[random_below(random, COUNT(data_moves))];
        section.length = 1 + random_below(random, 100);
    } else if (kind == kdspOutputSection) {
        moves = kdspSave | output_modes[random_below(random, COUNT(output_modes))];
    }
    section.flags |= section.flags ? moves : moves & ~(uint32_t)(kdspLoad | kdspSave);
    return section;
}

Shaped random_shape(uint64_t *random)
{
    static const DSPSectionKind kinds[] = {kdspInputSection, kdspOutputSection, kdspDataSection};
    Shaped shape = {.count = 2 + random_below(random, MOST_PORTS - 1)};
    if (one_in(random, 3))
        shape.flags = kdspDemandCache | (one_in(random, 2) ? kdspSectionTableOffChip : 0);
    size_t stacked = 0;
    for (uint32_t s = 0; s < shape.count; s++) {
        ShapedSection *section = &shape.sections[s];
        *section = random_section(random, kinds[s < 2 ? s : random_below(random, COUNT(kinds))]);
        if (section->flags & kdspInPlace)
            section->channels = shape.sections[0].channels;
        size_t bytes = section->channels * DSPChannelStride(kdspFloat32, section->length);
        if (section->flags & kdspAnyBank && (stacked + bytes > STACK_BYTES || one_in(random, 2)))
            section->flags |= kdspStatic;
        else if (section->flags & kdspAnyBank)
            stacked += bytes;
    }
    return shape;
}

static uint32_t channels_at(const Graph *graph, Terminal terminal)
{
    return terminal.node == MIX
               ? MIX_CHANNELS
               : graph->nodes[terminal.node].shape->sections[terminal.section].channels;
}

static Terminal random_port(uint64_t *random, const Graph *graph, int node, DSPSectionKind kind)
{
    const Shaped *shape = graph->nodes[node].shape;
    for (;;) {
        uint32_t section = random_below(random, shape->count);
        if (shape->sections[section].kind == kind)
            return (Terminal){node, section, 0};
    }
}

static void add_line(uint64_t *random, Graph *graph, Terminal from, Terminal to)
{
    uint32_t sources = channels_at(graph, from);
    uint32_t targets = channels_at(graph, to);
    uint32_t count = sources < targets ? sources : targets;
    count = one_in(random, 4) ? 1 + random_below(random, count) : count;
    from.channel = random_below(random, sources - count + 1);
    to.channel = random_below(random, targets - count + 1);
    if (graph->line_count < MOST_LINES)
        graph->lines[graph->line_count++] = (Line){from, to, count, one_in(random, 5)};
}

/* Mostly from a module not far before; sometimes from the mix, or round a loop. */
static Terminal random_source(uint64_t *random, const Graph *graph, uint32_t node)
{
    if (one_in(random, 8))
        return random_port(random, graph, (int)random_below(random, (uint32_t)graph->node_count),
                           kdspOutputSection);
    if (node == 0 || one_in(random, 6))
        return (Terminal){MIX, 0, 0};
    uint32_t source = one_in(random, 2) ? node - 1 : random_below(random, node);
    return random_port(random, graph, (int)source, kdspOutputSection);
}

static void wire_node(uint64_t *random, Graph *graph, uint32_t index)
{
    static const uint32_t sources[] = {0, 1, 1, 1, 1, 1, 2, 3};
    Node *node = &graph->nodes[index];
    for (uint32_t s = 0; s < node->shape->count; s++) {
        Terminal own = {(int)index, s, 0};
        DSPSectionKind kind = node->shape->sections[s].kind;
        node->has_fifo[s] = kind != kdspDataSection && one_in(random, 8);
        if (kind == kdspInputSection && !node->has_fifo[s])
            for (uint32_t n = sources[random_below(random, COUNT(sources))]; n > 0; n--)
                add_line(random, graph, random_source(random, graph, index), own);
        if (kind == kdspOutputSection && (index + 1 == graph->node_count || one_in(random, 4)))
            add_line(random, graph, own, (Terminal){MIX, 0, 0});
    }
}

void random_graph(uint64_t *random, const Shaped *shapes, size_t shape_count, Graph *graph)
{
    *graph = (Graph){.node_count = 1 + random_below(random, MOST_NODES)};
    for (size_t i = 0; i < graph->node_count; i++) {
        Node *node = &graph->nodes[i];
        node->kind = random_below(random, (uint32_t)shape_count);
        node->shape = &shapes[node->kind];
        node->seed = (float)(1 + random_below(random, 255)) / 256;
        bool skips = one_in(random, 6);
        for (size_t frame = 0; skips && frame < RUN_FRAMES; frame++)
            node->skips[frame] = (int)random_below(random, 5) - 1;
    }
    for (uint32_t i = 0; i < graph->node_count; i++)
        wire_node(random, graph, i);
}

void random_signals(uint64_t *random, const Graph *graph, Signals *signals)
{
    signals->mix.count = (size_t)RUN_FRAMES * SAMPLES * MIX_CHANNELS;
    noise(signals->mix.samples, signals->mix.count, random_below(random, UINT32_MAX));
    for (size_t i = 0; i < graph->node_count; i++) {
        const Node *node = &graph->nodes[i];
        for (uint32_t s = 0; s < node->shape->count; s++) {
            const ShapedSection *section = &node->shape->sections[s];
            Signal *signal = &signals->fifos[i][s];
            bool fed = node->has_fifo[s] && section->kind == kdspInputSection;
            signal->count =
                fed ? (size_t)section->channels * random_below(random, RUN_FRAMES * SAMPLES + 1)
                    : 0;
            noise(signal->samples, signal->count, random_below(random, UINT32_MAX));
        }
    }
}
