/* From a wire's ends to the sections that they name. */
#include "build.h"
#include "last_error.h"

#include <json/advice.h>
#include <wire/protocol.h>

static bool port_suits(const Port *port, bool input)
{
    return input ? port_is_input(port) : port_is_output(port);
}

static Port *port_find(const Build *build, const End *end, bool input)
{
    const Stage *stage = stage_of(build, end->entry);
    for (Port *port = stage->ports; port < stage->ports + stage->port_count; port++)
        if (end->section ? strcmp(port->name, end->section) == 0 : port_suits(port, input))
            return port;
    return NULL;
}

static DSPError end_fail_unknown(const Stage *stage, const End *end)
{
    const char **names = calloc(stage->port_count + 1, sizeof *names);
    if (!names)
        return error_no_memory();
    for (size_t i = 0; i < stage->port_count; i++)
        names[i] = stage->ports[i].name;
    Advice advice = advice_for_name(end->section, names);
    free(names);
    return node_fail(end->json, "\"%s\" has no section \"%.64s\"; %s", end->entry->id, end->section,
                     advice.text);
}

/* Two data sections can be wired too, and then share their contents. */
static DSPError end_check(const Build *build, const End *end, const Port *port, bool input)
{
    const char *role = input ? "input" : "output";
    if (!port && end->section)
        return end_fail_unknown(stage_of(build, end->entry), end);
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

static const char *type_remedy(const Link *link)
{
    if (link->from->type == kdspFloat32 && link->to->kind == kdspInputFIFOSection)
        return "; `convert_out` turns audio into bytes";
    if (link->to->type == kdspFloat32 && link->from->kind == kdspOutputFIFOSection)
        return "; `convert` turns bytes into audio";
    return "";
}

/* A FIFO would take any bytes at any pace, and garble or drop them in silence. */
static DSPError link_check(const Wire *wire, const Link *link)
{
    const char *from = wire->from.entry->id;
    const char *to = wire->to.entry->id;
    if (link->from->type != link->to->type)
        return node_mismatch(wire->json, "\"%s\" gives %s, and \"%s\" takes %s%s", from,
                             data_type_names[link->from->type], to, data_type_names[link->to->type],
                             type_remedy(link));
    if (link->from->rate != link->to->rate && link->to->kind != kdspDataSection)
        return node_mismatch(wire->json,
                             "\"%s\" gives %.0f Hz, and \"%s\" takes %.0f Hz; the \"to\" of "
                             "`resample_to`, the \"from\" of `resample` and a module's \"rate\" "
                             "must agree along each wire",
                             from, link->from->rate, to, link->to->rate);
    return kdspNoError;
}

/* A chain may start with a generator, and end with a module that only listens. */
static bool link_is_needless(const Build *build, const Wire *wire, const Link *link)
{
    const Graph *graph = build->graph;
    return graph->chained && ((!link->to && wire->from.entry == graph->in) ||
                              (!link->from && wire->to.entry == graph->out));
}

static DSPError link_resolve(Build *build, const Wire *wire)
{
    Link link = {port_find(build, &wire->from, false), port_find(build, &wire->to, true)};
    if (link_is_needless(build, wire, &link))
        return kdspNoError;
    DSPError error = end_check(build, &wire->from, link.from, false);
    if (!error)
        error = end_check(build, &wire->to, link.to, true);
    if (error || !link.from || !link.to)
        return error;
    *link_of(build, wire) = link;
    link.from->wires++;
    link.to->wires++;
    bool plain = link.to->wires == 1 && !wire->from.count && !wire->to.count &&
                 wire->from.entry != build->graph->in;
    link.to->gathered |=
        !plain && link.to->kind == kdspInputFIFOSection && link.to->type == kdspFloat32;
    return link_check(wire, &link);
}

DSPError links_resolve(Build *build)
{
    DSPError error = kdspNoError;
    for (size_t i = 0; !error && i < build->graph->wire_count; i++)
        error = link_resolve(build, &build->graph->wires[i]);
    return error;
}
