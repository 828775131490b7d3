/* A module that nothing feeds, or that nothing hears, is a wire that someone forgot. */
#include "vertex.h"

#include <json/json.h>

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
DSPError purpose_check(Build *build)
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
