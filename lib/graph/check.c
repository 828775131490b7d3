/* All that the modules' descriptions can tell about a file, before any module is loaded. */
#include "vertex.h"

#include <json/advice.h>

/* ---- Each module's sections ---- */

static DSPError vertex_make_ports(Vertex *vertex, size_t count)
{
    vertex->ports = calloc(count + 1, sizeof(Port));
    vertex->port_count = count;
    return vertex->ports ? kdspNoError : kdspNotEnoughMemory;
}

static DSPError channels_check(const Vertex *vertex)
{
    const GraphEntry *entry = vertex->entry;
    uint32_t least = json_u32(vertex->description, "min_channels");
    uint32_t most = json_u32(vertex->description, "max_channels");
    if (!entry->channels || (entry->channels >= least && entry->channels <= most))
        return kdspNoError;
    return node_fail(json_get(entry->json, "channels"), "\"%s\" works on %u to %u channels",
                     entry->id, least, most);
}

static DSPError module_describe(Build *build, Vertex *vertex)
{
    const GraphEntry *entry = vertex->entry;
    vertex->description =
        build->host.describe(build->host.context, (size_t)(vertex - build->vertices));
    if (json_true(vertex->description, "is_family"))
        return node_fail(json_get(entry->json, "use"), "%s names a family of modules. %s",
                         entry->use, json_text(vertex->description, "summary"));
    const cJSON *sections = json_get(vertex->description, "sections");
    DSPError error = vertex_make_ports(vertex, (size_t)cJSON_GetArraySize(sections));
    if (error)
        return error;
    Port *port = vertex->ports;
    for (const cJSON *json = sections ? sections->child : NULL; json; json = json->next, port++) {
        *port = (Port){.name = json_string(json, "name"),
                       .kind = json_choice(json, "kind", section_kind_names, 0),
                       .type = json_choice(json, "type", data_type_names, 0),
                       .declared = json_u32(json, "channels")};
        /* A converter's FIFO is at the rate that a parameter gives, and not at the module's. */
        port->rate = port->kind == kdspInputFIFOSection || port->kind == kdspOutputFIFOSection
                         ? json_fifo_rate(vertex->description, entry->set, vertex->rate)
                         : vertex->rate;
    }
    return channels_check(vertex);
}

/* "in" is a vertex with one output, and "out" a vertex with one input. */
static DSPError ends_describe(Build *build)
{
    uint32_t channels = build->site.channels;
    if (vertex_make_ports(build->in, 1) || vertex_make_ports(build->out, 1))
        return kdspNotEnoughMemory;
    *build->in->ports = (Port){.kind = kdspOutputSection,
                               .type = build->site.type,
                               .declared = channels,
                               .rate = build->rate,
                               .channels = channels};
    *build->out->ports = (Port){.kind = kdspInputSection, .rate = build->rate};
    build->in->channels = channels;
    return kdspNoError;
}

static DSPError ports_describe(Build *build)
{
    DSPError error = ends_describe(build);
    for (size_t i = 0; !error && i < build->graph->count; i++) {
        Vertex *vertex = &build->vertices[i];
        vertex->entry = &build->graph->entries[i];
        vertex->rate = vertex->entry->rate > 0 ? vertex->entry->rate : build->rate;
        if (i < build->graph->modules)
            error = module_describe(build, vertex);
    }
    return error;
}

/* ---- From a wire's ends to the sections that they name ---- */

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

/* ---- A module that nothing feeds, or that nothing hears, is a wire that someone forgot ---- */

static DSPError inputs_check(const Vertex *vertex)
{
    const GraphEntry *entry = vertex->entry;
    bool has_input = false;
    bool is_fed = false;
    EACH_PORT (port, vertex) {
        if (port->kind == kdspInputFIFOSection && !port->wires)
            return node_fail(entry->json, "no wire feeds the FIFO %s.%s; add one", entry->id,
                             port->name);
        has_input |= port_is_input(port);
        is_fed |= port_is_input(port) && port->wires;
    }
    if (has_input && !is_fed)
        return node_fail(entry->json, "no wire leads to \"%s\"; add one, or remove the module",
                         entry->id);
    return kdspNoError;
}

/* Whether it is of use with its outputs open: it has none, or it reports to the host, in a shared
 * section or in messages. */
static bool vertex_listens(const Vertex *vertex)
{
    bool has_output = false;
    EACH_PORT (port, vertex) {
        if (port->kind == kdspDataSection && port->type == kdspBytes)
            return true;
        has_output |= port_is_output(port);
    }
    return !has_output || json_true(vertex->description, "listener");
}

static bool entry_leads_on(const GraphEntry *entry)
{
    for (const GraphWire *wire = entry->outputs; wire; wire = wire->next_output)
        if (wire->to.entry->head != entry->head)
            return true;
    return false;
}

/* Every path that starts or ends nowhere does so in one module or one loop, so it is enough to
 * look at those. In a task that only listens, any module may be the listener. */
static DSPError purpose_check(Build *build)
{
    const Graph *graph = build->graph;
    for (const Vertex *vertex = build->vertices; vertex < build->in; vertex++) {
        DSPError error = inputs_check(vertex);
        if (error)
            return error;
        vertex_of(build, vertex->entry->head)->is_heard |=
            entry_leads_on(vertex->entry) || vertex_listens(vertex);
    }
    for (const GraphEntry *entry = graph->entries; entry < graph->in; entry++)
        if (!vertex_of(build, entry->head)->is_heard && point_writes(build->file->info.point))
            return node_fail(entry->json,
                             "\"%s\" leads nowhere; wire it on towards \"out\", or remove it",
                             entry->id);
    return kdspNoError;
}

DSPError build_check(Build *build)
{
    DSPError error = ports_describe(build);
    for (size_t i = 0; !error && i < build->graph->wire_count; i++)
        error = pair_resolve(build, &build->graph->wires[i]);
    return error ? error : purpose_check(build);
}
