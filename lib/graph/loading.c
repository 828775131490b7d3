/* Loading the modules in their order, with a `pass` where wires need one to meet in. */
#include "build.h"

#include <rtm/info.h>
#include <rtm/section.h>

#include <stdio.h>

enum {
    MOST_ATTEMPTS = 4,
};

static uint32_t port_expected_width(const Stage *stage, const Port *port)
{
    return port->declared ? port->declared : stage->channels;
}

/* Its id has a space, which none in a file can have. */
static DSPError feeder_load(Build *build, const Stage *stage, Port *port)
{
    char id[kdspNameSize];
    snprintf(id, sizeof id, "feed %zu", build->loader.count + 1);
    Pass pass = {0};
    DSPError error = loader_load_pass(&build->loader, id, port_expected_width(stage, port),
                                      port->rate == build->loader.rate ? 0 : port->rate, &pass);
    port->section = pass.input;
    port->feed = pass.output;
    return error_locate(error, stage->entry->json);
}

/* Only an output's channels are asked for. Modules leave their inputs as declared, and if one does
 * not, rtmd refuses the wire. */
static DSPError port_open(const Stage *stage, DSPModule *module, Port *port)
{
    DSPSection *section = NULL;
    DSPSectionInfo info = {DSP_SIZED(DSPSectionInfo), .channels = port_expected_width(stage, port)};
    DSPError error = DSPGetSection(module, port->name, &section);
    if (!error && !port_is_input(port))
        error = DSPGetSectionInfo(section, &info);
    port->channels = info.channels;
    if (!error && port->gathered)
        return DSPConnectSections(port->feed, section, kdspAlignedConnection);
    port->section = section;
    return error;
}

/* A module counts its latency and tail in samples of its first output. */
static DSPError stage_measure(const Build *build, Stage *stage, DSPModule *module)
{
    double rate = stage->rate;
    for (size_t i = stage->port_count; i-- > 0;)
        if (port_is_output(&stage->ports[i]))
            rate = stage->ports[i].rate;
    DSPModuleInfo info = {DSP_SIZED(DSPModuleInfo)};
    DSPError error = DSPGetModuleInfo(module, &info);
    stage->latency = info.latency * build->loader.rate / rate;
    stage->tail = info.tail * build->loader.rate / rate;
    return error;
}

static DSPError stage_load(Build *build, Stage *stage)
{
    DSPModule *module = NULL;
    DSPError error = kdspNoError;
    stage->channels = width_choose(build, stage);
    for (size_t i = 0; !error && i < stage->port_count; i++)
        if (stage->ports[i].gathered)
            error = feeder_load(build, stage, &stage->ports[i]);
    if (!error)
        error = loader_load(&build->loader, stage->entry, stage->channels, &module);
    if (error)
        return error;
    for (size_t i = 0; !error && i < stage->port_count; i++)
        if (stage->ports[i].wires)
            error = port_open(stage, module, &stage->ports[i]);
    if (!error)
        error = stage_measure(build, stage, module);
    return error_locate(error, stage->entry->json);
}

static bool widths_hold(Build *build)
{
    widths_want(build);
    for (size_t i = 0; i < build->graph->modules; i++) {
        Stage *stage = stage_of(build, build->graph->order[i]);
        if (width_choose(build, stage) != stage->channels)
            return false;
    }
    return true;
}

/* What a module gives out is known only once it is loaded, which is too late for a generator or a
 * loop that runs before it. Where that changes their channels, the modules are loaded again. */
static DSPError modules_load(Build *build)
{
    widths_want(build);
    for (int attempt = 1;; attempt++) {
        DSPError error = kdspNoError;
        for (size_t i = 0; !error && i < build->graph->modules; i++)
            error = stage_load(build, stage_of(build, build->graph->order[i]));
        if (error || attempt == MOST_ATTEMPTS || widths_hold(build))
            return error;
        loader_undo(&build->loader);
    }
}

/* "out" may be written over "in" as soon as its module has run, so no later one may read "in". */
static bool out_is_one_section(const Build *build)
{
    const Graph *graph = build->graph;
    const Wire *last = graph->out->inputs;
    if (last->next_input || last->from.count || last->to.count || last->from.entry == graph->in ||
        link_of(build, last)->from->kind != kdspOutputSection)
        return false;
    for (const Wire *wire = graph->in->outputs; wire; wire = wire->next_output)
        if (wire->to.entry->step > last->from.entry->step)
            return false;
    return true;
}

static DSPError out_load(Build *build)
{
    const Wire *wire = build->graph->out->inputs;
    Port *port = build->out->ports;
    if (!port->wires)
        return kdspNoError;
    if (out_is_one_section(build)) {
        build->output = link_of(build, wire)->from->section;
        return kdspNoError;
    }
    Pass pass = {0};
    port->channels = width_of_out(build);
    DSPError error = loader_load_pass(&build->loader, "out", port->channels, 0, &pass);
    port->section = pass.input;
    build->output = pass.output;
    return error_locate(error, wire->json);
}

DSPError stages_load(Build *build)
{
    DSPError error = modules_load(build);
    return error ? error : out_load(build);
}
