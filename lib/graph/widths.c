/* How many channels each module has: as many as feed it, and where that is open, as many as it
 * feeds. */
#include "build.h"
#include "result.h"

static uint32_t width_most(uint32_t a, uint32_t b)
{
    return a > b ? a : b;
}

/* The least that a section needs for this end's range. */
static uint32_t end_reach(const End *end)
{
    return end->first + end->count;
}

/* Whether the wire's width depends on the channels of the module at `port`. */
static bool port_follows_module(const Port *port)
{
    return port && !port->declared && port->kind != kdspDataSection;
}

/* Whether it gives out another count of channels than it takes, as a mixer may. */
static bool stage_reshapes(const Stage *stage)
{
    for (const Port *port = stage->ports; port < stage->ports + stage->port_count; port++)
        if (port_follows_module(port) && port->channels && port->channels != stage->channels)
            return true;
    return false;
}

/* What the wire carries; 0 if its source is not loaded yet, or would take any width. */
static uint32_t wire_settled_width(const Build *build, const Wire *wire)
{
    const Stage *source = stage_of(build, wire->from.entry);
    const Port *port = link_of(build, wire)->from;
    if (wire->from.count || port->declared)
        return wire->from.count ? wire->from.count : port->declared;
    return source->is_settled || stage_reshapes(source) ? port->channels : 0;
}

/* A loop can widen only what is mono so far: with any more, a wider one is a mistake. */
static uint32_t width_fed(const Build *build, const Stage *stage)
{
    uint32_t width = 0;
    uint32_t looped = 0;
    for (const Wire *wire = stage->entry->inputs; wire; wire = wire->next_input) {
        if (!port_follows_module(link_of(build, wire)->to))
            continue;
        if (wire->to.count)
            width = width_most(width, end_reach(&wire->to));
        else if (wire->delayed)
            looped = width_most(looped, wire_settled_width(build, wire));
        else
            width = width_most(width, wire_settled_width(build, wire));
    }
    return width > 1 ? width : width_most(width, looped);
}

/* Of the wires into it from modules that run before it, settled or not. */
static uint32_t width_arriving(const Build *build, const Stage *stage)
{
    uint32_t width = 0;
    for (const Wire *wire = stage->entry->inputs; wire; wire = wire->next_input) {
        const Link *link = link_of(build, wire);
        if (port_follows_module(link->to) && !wire->delayed)
            width = width_most(width, end_width(&wire->from, link->from));
    }
    return width;
}

/* What the file or the module leaves no choice about; else 0. */
static uint32_t width_fixed(const Stage *stage)
{
    uint32_t most = result_u32(stage->description, "max_channels");
    if (stage->entry->channels)
        return stage->entry->channels;
    return result_u32(stage->description, "min_channels") == most ? most : 0;
}

static uint32_t width_clamp(const Stage *stage, uint32_t width)
{
    uint32_t most = result_u32(stage->description, "max_channels");
    width = width_most(width, result_u32(stage->description, "min_channels"));
    return width > most ? most : width;
}

uint32_t width_choose(const Build *build, Stage *stage)
{
    uint32_t width = width_fixed(stage);
    if (!width)
        width = width_fed(build, stage);
    stage->is_settled = width > 0;
    if (!width)
        width = stage->wanted;
    if (!width)
        width = width_arriving(build, stage);
    return width_clamp(stage, width ? width : build->in->channels);
}

/* With ranges it is at least as wide as "in"; else as wide as what feeds it. */
static uint32_t out_reach(const Build *build)
{
    uint32_t reach = 0;
    for (const Wire *wire = build->graph->out->inputs; wire; wire = wire->next_input)
        reach = width_most(reach, end_reach(&wire->to));
    return reach ? width_most(reach, build->in->channels) : 0;
}

uint32_t width_of_out(const Build *build)
{
    uint32_t reach = out_reach(build);
    return reach ? reach : width_arriving(build, build->out);
}

/* What the far end of a wire takes; 0 if that is open. */
static uint32_t wire_wanted_width(const Build *build, const Wire *wire)
{
    const Stage *target = stage_of(build, wire->to.entry);
    const Port *port = link_of(build, wire)->to;
    if (wire->to.count || port->declared)
        return wire->to.count ? wire->to.count : port->declared;
    if (width_fixed(target))
        return width_fixed(target);
    return target->is_settled ? target->channels : target->wanted;
}

/* Where the ends that it feeds differ, mono suits them all. */
static uint32_t width_wanted(const Build *build, const Stage *stage)
{
    uint32_t whole = 0;
    uint32_t reach = 0;
    if (stage_reshapes(stage))
        return stage->channels;
    for (const Wire *wire = stage->entry->outputs; wire; wire = wire->next_output) {
        if (!port_follows_module(link_of(build, wire)->from))
            continue;
        uint32_t width = wire->from.count ? 0 : wire_wanted_width(build, wire);
        if (width)
            whole = whole && whole != width ? 1 : width;
        reach = width_most(reach, end_reach(&wire->from));
    }
    return width_most(whole, reach);
}

void widths_want(Build *build)
{
    const Graph *graph = build->graph;
    uint32_t out = out_reach(build);
    if (!out)
        out = width_fed(build, build->out);
    for (size_t i = 0; i < graph->modules; i++)
        build->stages[i].wanted = 0;
    build->out->wanted = out > 1 ? out : build->in->channels;
    /* The second time takes it round the loops. */
    for (int turn = 0; turn < 2; turn++) {
        for (size_t i = graph->modules; i-- > 0;) {
            Stage *stage = stage_of(build, graph->order[i]);
            stage->wanted = width_wanted(build, stage);
        }
    }
}
