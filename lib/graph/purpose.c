/* A module that nothing feeds, or that nothing hears, is a wire that someone forgot. */
#include "build.h"

#include <json/json.h>

static DSPError inputs_check(const Stage *stage)
{
    const Entry *entry = stage->entry;
    bool has_input = false;
    bool is_fed = false;
    for (const Port *port = stage->ports; port < stage->ports + stage->port_count; port++) {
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
static bool stage_listens(const Stage *stage)
{
    bool has_output = false;
    for (const Port *port = stage->ports; port < stage->ports + stage->port_count; port++) {
        if (port->kind == kdspDataSection && port->type == kdspBytes)
            return true;
        has_output |= port_is_output(port);
    }
    return !has_output || json_true(stage->description, "listener");
}

static bool entry_leads_on(const Entry *entry)
{
    for (const Wire *wire = entry->outputs; wire; wire = wire->next_output)
        if (wire->to.entry->head != entry->head)
            return true;
    return false;
}

/* Every path that starts or ends nowhere does so in one module or one loop, so it is enough to
 * look at those. In a task that only listens, any module may be the listener. */
DSPError purpose_check(Build *build)
{
    const Graph *graph = build->graph;
    for (const Stage *stage = build->stages; stage < build->in; stage++) {
        DSPError error = inputs_check(stage);
        if (error)
            return error;
        stage_of(build, stage->entry->head)->is_heard |=
            entry_leads_on(stage->entry) || stage_listens(stage);
    }
    for (const Entry *entry = graph->entries; entry < graph->in; entry++)
        if (!stage_of(build, entry->head)->is_heard && point_writes(build->loader.file->info.point))
            return node_fail(entry->json,
                             "\"%s\" leads nowhere; wire it on towards \"out\", or remove it",
                             entry->id);
    return kdspNoError;
}
