/* From wires to connections, now that all channels are known. */
#include "vertex.h"

static DSPError range_check(const Build *build, const WireEnd *end, const Port *port)
{
    if (end->first + end->count <= port->channels)
        return kdspNoError;
    bool is_in = end->entry == build->graph->in;
    return node_mismatch(
        end->json, "\"%s\" has %u channel%s, numbered from 0, and no channel %u; %s",
        end->entry->id, port->channels, port->channels == 1 ? "" : "s", end->first + end->count - 1,
        is_in ? "it is as wide as the file that is read, or as `rtmd --channels`"
              : "choose others, or give the module \"channels\"");
}

/* A FIFO has one writer and one reader, and holds all of their channels. */
static DSPError fifo_check(const GraphWire *wire, const PortPair *pair)
{
    bool forks = port_is_fifo(pair->from) && pair->from->wires > 1;
    if (!forks && pair->to->wires == 1 && !wire->from.count && !wire->to.count &&
        pair->from->channels == pair->to->channels)
        return kdspNoError;
    return node_mismatch(
        wire->json, "this wire is a FIFO, which cannot be forked, summed, or change its "
                    "channels; do that while the sound is in frames, with a `pass` or a `mixer`");
}

static DSPError wire_check(const Build *build, const GraphWire *wire, const PortPair *pair)
{
    uint32_t given = end_width(&wire->from, pair->from);
    uint32_t taken = end_width(&wire->to, pair->to);
    DSPError error = range_check(build, &wire->from, pair->from);
    if (!error)
        error = range_check(build, &wire->to, pair->to);
    if (error)
        return error;
    if (given != taken && given != 1)
        return node_mismatch(wire->json,
                             "\"%s\" gives %u channels here, and \"%s\" takes %u; put a `mixer` "
                             "between them, or pick channels with a range, as in \"%s[0:%u]\"",
                             wire->from.entry->id, given, wire->to.entry->id, taken,
                             given > taken ? wire->from.entry->id : wire->to.entry->id,
                             given > taken ? taken : given);
    return port_is_fifo(pair->from) || port_is_fifo(pair->to) ? fifo_check(wire, pair)
                                                              : kdspNoError;
}

/* `place` is blamed if the host refuses it. */
static DSPError junction_make(const Build *build, Junction junction, const cJSON *place)
{
    if (build->host.connect(build->host.context, &junction))
        return kdspNoError;
    return node_locate(place, build->file->source.problem);
}

/* Mono goes to each of `taken` channels in turn. */
static DSPError junction_spread(const Build *build, Junction junction, uint32_t taken,
                                const cJSON *place)
{
    DSPError error = kdspNoError;
    for (uint32_t done = 0; !error && done < taken; done += junction.count) {
        error = junction_make(build, junction, place);
        junction.to_channel += junction.count;
    }
    return error;
}

static DSPError wire_connect(const Build *build, const GraphWire *wire, const PortPair *pair)
{
    DSPConnection how = port_is_input(pair->to) ? kdspAlignedConnection : kdspDirectConnection;
    Junction junction = {pair->from->terminal, pair->to->terminal, how,
                         wire->from.first,     wire->to.first,     0};
    uint32_t given = end_width(&wire->from, pair->from);
    uint32_t taken = end_width(&wire->to, pair->to);
    if (given == taken && !wire->from.count && !wire->to.count)
        return junction_make(build, junction, wire->json);
    junction.count = given;
    return junction_spread(build, junction, taken, wire->json);
}

static DSPError wires_connect(const Build *build)
{
    DSPError error = kdspNoError;
    for (size_t i = 0; !error && i < build->graph->wire_count; i++) {
        const GraphWire *wire = &build->graph->wires[i];
        const PortPair *pair = ports_of(build, wire);
        /* "out" has no section of its own if one module's output is all of it. */
        if (!pair->to || !pair->to->terminal.section)
            continue;
        error = wire_check(build, wire, pair);
        if (!error && !(wire->from.entry == build->graph->in && build->site.is_silent))
            error = wire_connect(build, wire, pair);
    }
    return error;
}

/* From the pass of each gathered port to its FIFO. */
static DSPError feeds_connect(const Build *build, const Vertex *vertex)
{
    DSPError error = kdspNoError;
    EACH_PORT (port, vertex) {
        Junction feed = {{port->terminal.module, "out"},
                         {vertex->index, port->name},
                         .how = kdspAlignedConnection};
        if (!error && port->gathered)
            error = junction_make(build, feed, vertex->entry->json);
    }
    return error;
}

/* "out" is added to the signal at the play point, and replaces the signal at the others. */
static DSPError out_deliver(const Build *build)
{
    const cJSON *place = width_find_widest(build)->json;
    uint32_t given = build->out->ports->channels;
    uint32_t taken = build->site.channels;
    bool sums = build->site.point == kdspPlayPoint;
    Junction last = {build->output, .how = sums ? kdspDirectConnection : kdspIndirectConnection};
    if (given > taken) {
        Problem *problem = build->file->source.problem;
        problem_set(problem, kdspSectionsDoNotMatch,
                    "\"out\" has %u channels, and the device has %u; mix them down with a "
                    "`mixer`, or start `rtmd --channels %u`",
                    given, taken, given);
        return node_locate(place, problem);
    }
    if (build->is_widened) {
        size_t pass = build->passes[build->pass_count - 1].index;
        Junction first = {build->output, {pass, "in"}, kdspAlignedConnection, .count = given};
        last.from = (Terminal){pass, "out"};
        DSPError error = junction_make(build, first, place);
        return error ? error : junction_make(build, last, place);
    }
    last.count = given < taken ? given : 0;
    return given == 1 && taken > 1 ? junction_spread(build, last, taken, place)
                                   : junction_make(build, last, place);
}

DSPError build_connect(Build *build, Terminal *output)
{
    DSPError error = kdspNoError;
    for (size_t i = 0; !error && i < build->graph->modules; i++)
        error = feeds_connect(build, vertex_of(build, build->graph->order[i]));
    if (!error)
        error = wires_connect(build);
    *output = build->output;
    return error || !output->section || !point_writes(build->site.point) ? error
                                                                         : out_deliver(build);
}
