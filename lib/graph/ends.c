/* From a wire's ends to the sections that they name. */
#include "vertex.h"

#include <json/advice.h>
#include <wire/protocol.h>

static bool port_suits(const Port *port, bool input)
{
    return input ? port_is_input(port) : port_is_output(port);
}

static Port *port_find(const Build *build, const WireEnd *end, bool input)
{
    const Vertex *vertex = vertex_of(build, end->entry);
    EACH_PORT (port, vertex)
        if (end->section ? strcmp(port->name, end->section) == 0 : port_suits(port, input))
            return port;
    return NULL;
}

static DSPError end_fail_unknown(const Vertex *vertex, const WireEnd *end)
{
    const char **names = calloc(vertex->port_count + 1, sizeof *names);
    if (!names)
        return kdspNotEnoughMemory;
    for (size_t i = 0; i < vertex->port_count; i++)
        names[i] = vertex->ports[i].name;
    Advice advice = advice_for_name(end->section, names);
    free(names);
    return node_fail(end->json, "\"%s\" has no section \"%.64s\"; %s", end->entry->id, end->section,
                     advice.text);
}

/* Two data sections can be wired too, and then share their contents. */
static DSPError end_check(const Build *build, const WireEnd *end, const Port *port, bool input)
{
    const char *role = input ? "input" : "output";
    if (!port && end->section)
        return end_fail_unknown(vertex_of(build, end->entry), end);
    if (!port && build->graph->chained)
        return node_fail(end->entry->json,
                         "\"%s\" has no %s, so in a chain it can only come %s; give \"wires\" to "
                         "put it on a branch",
                         end->entry->id, role, input ? "first" : "last");
    if (!port)
        return node_fail(end->json, "this module has no %s", role);
    if (!port_suits(port, input) && port->kind != kdspDataSection)
        return node_fail(end->json,
                         "this section is not an %s; a wire goes from its first end to its second",
                         role);
    return kdspNoError;
}

static const char *type_remedy(const PortPair *pair)
{
    if (pair->from->type == kdspFloat32 && pair->to->kind == kdspInputFIFOSection)
        return "; `convert_out` turns audio into bytes";
    if (pair->to->type == kdspFloat32 && pair->from->kind == kdspOutputFIFOSection)
        return "; `convert` turns bytes into audio";
    return "";
}

/* A FIFO would take any bytes at any pace, and garble or drop them in silence. */
static DSPError pair_check(const GraphWire *wire, const PortPair *pair)
{
    const char *from = wire->from.entry->id;
    const char *to = wire->to.entry->id;
    if (pair->from->type != pair->to->type)
        return node_mismatch(wire->json, "\"%s\" gives %s, and \"%s\" takes %s%s", from,
                             data_type_names[pair->from->type], to, data_type_names[pair->to->type],
                             type_remedy(pair));
    if (pair->from->rate != pair->to->rate && pair->to->kind != kdspDataSection)
        return node_mismatch(wire->json,
                             "\"%s\" gives %.0f Hz, and \"%s\" takes %.0f Hz; the \"to\" of "
                             "`resample_to`, the \"from\" of `resample` and a module's \"rate\" "
                             "must agree along each wire",
                             from, pair->from->rate, to, pair->to->rate);
    return kdspNoError;
}

/* A chain may start with a generator, and end with a module that only listens. */
static bool pair_is_needless(const Build *build, const GraphWire *wire, const PortPair *pair)
{
    const Graph *graph = build->graph;
    return graph->chained && ((!pair->to && wire->from.entry == graph->in) ||
                              (!pair->from && wire->to.entry == graph->out));
}

static DSPError pair_resolve(Build *build, const GraphWire *wire)
{
    PortPair pair = {port_find(build, &wire->from, false), port_find(build, &wire->to, true)};
    if (pair_is_needless(build, wire, &pair))
        return kdspNoError;
    DSPError error = end_check(build, &wire->from, pair.from, false);
    if (!error)
        error = end_check(build, &wire->to, pair.to, true);
    if (error || !pair.from || !pair.to)
        return error;
    *ports_of(build, wire) = pair;
    pair.from->wires++;
    pair.to->wires++;
    bool plain = pair.to->wires == 1 && !wire->from.count && !wire->to.count &&
                 wire->from.entry != build->graph->in;
    pair.to->gathered |=
        !plain && pair.to->kind == kdspInputFIFOSection && pair.to->type == kdspFloat32;
    return pair_check(wire, &pair);
}

DSPError ends_resolve(Build *build)
{
    DSPError error = kdspNoError;
    for (size_t i = 0; !error && i < build->graph->wire_count; i++)
        error = pair_resolve(build, &build->graph->wires[i]);
    return error;
}
