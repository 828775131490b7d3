/* What a module's description says about its sections. */
#include "vertex.h"

#include <wire/protocol.h>

/* A converter's FIFO is at the rate that a parameter gives, and not at the module's. */
static double port_find_rate(const Vertex *vertex, const Port *port)
{
    bool is_fifo = port->kind == kdspInputFIFOSection || port->kind == kdspOutputFIFOSection;
    return is_fifo ? json_fifo_rate(vertex->description, vertex->entry->set, vertex->rate)
                   : vertex->rate;
}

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
        port->rate = port_find_rate(vertex, port);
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

DSPError ports_describe(Build *build)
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
