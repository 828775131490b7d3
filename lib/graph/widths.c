/* How many channels each module has: as many as feed it, and where that is open, as many as it
 * feeds. */
#include "vertex.h"

#include <sys/param.h>

/* The least that a section needs for this end's range. */
static uint32_t end_reach(const WireEnd *end)
{
    return end->first + end->count;
}

/* Whether the wire's width depends on the channels of the module at `port`. */
static bool port_follows_module(const Port *port)
{
    return port && !port->declared && port->kind != kdspDataSection;
}

/* Whether it gives out another count of channels than it takes, as a mixer may. */
static bool vertex_reshapes(const Vertex *vertex)
{
    EACH_PORT (port, vertex)
        if (port_follows_module(port) && port->channels && port->channels != vertex->channels)
            return true;
    return false;
}

/* What the wire carries; 0 if its source is not loaded yet, or would take any width. */
static uint32_t wire_settled_width(const Build *build, const GraphWire *wire)
{
    const Vertex *source = vertex_of(build, wire->from.entry);
    const Port *port = ports_of(build, wire)->from;
    if (wire->from.count || port->declared)
        return wire->from.count ? wire->from.count : port->declared;
    return source->is_settled || vertex_reshapes(source) ? port->channels : 0;
}

/* A loop can widen only what is mono so far: with any more, a wider one is a mistake. */
static uint32_t width_fed(const Build *build, const Vertex *vertex)
{
    uint32_t width = 0;
    uint32_t looped = 0;
    for (const GraphWire *wire = vertex->entry->inputs; wire; wire = wire->next_input) {
        if (!port_follows_module(ports_of(build, wire)->to))
            continue;
        uint32_t given = wire->to.count ? end_reach(&wire->to) : wire_settled_width(build, wire);
        if (wire->delayed && !wire->to.count)
            looped = MAX(looped, given);
        else
            width = MAX(width, given);
    }
    return width > 1 ? width : MAX(width, looped);
}

/* Of the wires into it from modules that run before it, settled or not. */
static uint32_t width_arriving(const Build *build, const Vertex *vertex)
{
    uint32_t width = 0;
    for (const GraphWire *wire = vertex->entry->inputs; wire; wire = wire->next_input) {
        const PortPair *pair = ports_of(build, wire);
        if (port_follows_module(pair->to) && !wire->delayed)
            width = MAX(width, end_width(&wire->from, pair->from));
    }
    return width;
}

/* What the file or the module leaves no choice about; else 0. */
static uint32_t width_fixed(const Vertex *vertex)
{
    uint32_t most = json_u32(vertex->description, "max_channels");
    if (vertex->entry->channels)
        return vertex->entry->channels;
    return json_u32(vertex->description, "min_channels") == most ? most : 0;
}

static uint32_t width_clamp(const Vertex *vertex, uint32_t width)
{
    uint32_t most = json_u32(vertex->description, "max_channels");
    uint32_t least = json_u32(vertex->description, "min_channels");
    return MIN(MAX(width, least), most);
}

uint32_t width_choose(const Build *build, Vertex *vertex)
{
    uint32_t width = width_fixed(vertex);
    if (!width)
        width = width_fed(build, vertex);
    vertex->is_settled = width > 0;
    if (!width)
        width = vertex->wanted;
    if (!width)
        width = width_arriving(build, vertex);
    return width_clamp(vertex, width ? width : build->in->channels);
}

/* With ranges it is at least as wide as "in"; else as wide as what feeds it. */
static uint32_t out_reach(const Build *build)
{
    uint32_t reach = 0;
    for (const GraphWire *wire = build->graph->out->inputs; wire; wire = wire->next_input)
        reach = MAX(reach, end_reach(&wire->to));
    return reach ? MAX(reach, build->in->channels) : 0;
}

uint32_t width_of_out(const Build *build)
{
    uint32_t reach = out_reach(build);
    return reach ? reach : width_arriving(build, build->out);
}

/* What the far end of a wire takes; 0 if that is open. */
static uint32_t wire_wanted_width(const Build *build, const GraphWire *wire)
{
    const Vertex *target = vertex_of(build, wire->to.entry);
    const Port *port = ports_of(build, wire)->to;
    if (wire->to.count || port->declared)
        return wire->to.count ? wire->to.count : port->declared;
    if (width_fixed(target))
        return width_fixed(target);
    return target->is_settled ? target->channels : target->wanted;
}

/* Where the ends that it feeds differ, mono suits them all. */
static uint32_t width_wanted(const Build *build, const Vertex *vertex)
{
    uint32_t whole = 0;
    uint32_t reach = 0;
    if (vertex_reshapes(vertex))
        return vertex->channels;
    for (const GraphWire *wire = vertex->entry->outputs; wire; wire = wire->next_output) {
        if (!port_follows_module(ports_of(build, wire)->from))
            continue;
        uint32_t width = wire->from.count ? 0 : wire_wanted_width(build, wire);
        if (width)
            whole = whole && whole != width ? 1 : width;
        reach = MAX(reach, end_reach(&wire->from));
    }
    return MAX(whole, reach);
}

void widths_want(Build *build)
{
    const Graph *graph = build->graph;
    uint32_t out = out_reach(build);
    if (!out)
        out = width_fed(build, build->out);
    for (size_t i = 0; i < graph->modules; i++)
        build->vertices[i].wanted = 0;
    build->out->wanted = out > 1 ? out : build->in->channels;
    /* The second time takes it round the loops. */
    for (int turn = 0; turn < 2; turn++) {
        for (size_t i = graph->modules; i-- > 0;) {
            Vertex *vertex = vertex_of(build, graph->order[i]);
            vertex->wanted = width_wanted(build, vertex);
        }
    }
}

const GraphWire *width_find_widest(const Build *build)
{
    const GraphWire *widest = build->graph->out->inputs;
    for (const GraphWire *wire = widest; wire; wire = wire->next_input)
        if (end_reach(&wire->to) > end_reach(&widest->to))
            widest = wire;
    return widest;
}
