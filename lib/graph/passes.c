/* The `pass` modules that a build adds where wires need a section to meet in. */
#include "vertex.h"

static Pass *pass_add(Build *build, size_t *count, uint32_t channels, const cJSON *place)
{
    Pass *pass = &build->passes[build->pass_count++];
    *pass = (Pass){(*count)++, .channels = channels, .place = place};
    return pass;
}

/* The id of a feed has a space, which no id in a file can have. */
static void feeds_plan(Build *build, Vertex *vertex, size_t *count)
{
    EACH_PORT (port, vertex) {
        if (!port->gathered)
            continue;
        Pass *pass = pass_add(build, count, port->channels, vertex->entry->json);
        snprintf(pass->id, sizeof pass->id, "feed %zu", *count);
        pass->rate = port->rate == build->rate ? 0 : port->rate;
        port->terminal = (Terminal){pass->index, "in"};
    }
    vertex->index = (*count)++;
    EACH_PORT (port, vertex)
        if (!port->gathered)
            port->terminal = (Terminal){vertex->index, port->name};
}

/* "out" may be written over "in" as soon as its module has run, so no later one may read "in". */
static bool out_is_one_section(const Build *build)
{
    const Graph *graph = build->graph;
    const GraphWire *last = graph->out->inputs;
    if (last->next_input || last->from.count || last->to.count || last->from.entry == graph->in ||
        ports_of(build, last)->from->kind != kdspOutputSection)
        return false;
    for (const GraphWire *wire = graph->in->outputs; wire; wire = wire->next_output)
        if (wire->to.entry->step > last->from.entry->step)
            return false;
    return true;
}

static void out_plan(Build *build, size_t *count)
{
    const GraphWire *wire = build->graph->out->inputs;
    Port *out = build->out->ports;
    out->channels = width_of_out(build);
    if (out_is_one_section(build)) {
        build->output = ports_of(build, wire)->from->terminal;
    } else {
        Pass *pass = pass_add(build, count, out->channels, wire->json);
        strcpy(pass->id, "out");
        out->terminal = (Terminal){pass->index, "in"};
        build->output = (Terminal){pass->index, "out"};
    }

    /* To replace all of the signal with fewer channels, the open inputs of a pass are the silence.
     */
    DSPPatchPoint point = build->site.point;
    build->is_widened = point_writes(point) && point != kdspPlayPoint && out->channels > 1 &&
                        out->channels < build->site.channels;
    if (build->is_widened)
        pass_add(build, count, build->site.channels, width_find_widest(build)->json);
}

DSPError passes_plan(Build *build)
{
    const Graph *graph = build->graph;
    size_t most = 2;
    for (size_t i = 0; i < graph->modules; i++)
        EACH_PORT (port, &build->vertices[i])
            most += port->gathered;
    build->passes = calloc(most, sizeof(Pass));
    if (!build->passes)
        return kdspNotEnoughMemory;

    size_t count = 0;
    for (size_t i = 0; i < graph->modules; i++)
        feeds_plan(build, vertex_of(build, graph->order[i]), &count);
    if (build->out->ports->wires)
        out_plan(build, &count);
    return kdspNoError;
}
