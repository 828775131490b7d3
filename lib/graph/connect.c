/* From wires to connections, now that all channels are known. */
#include "build.h"

#include <rtm/section.h>

static const char *plural(uint32_t count)
{
    return count == 1 ? "" : "s";
}

static DSPError range_check(const Build *build, const End *end, const Port *port)
{
    if (end->first + end->count <= port->channels)
        return kdspNoError;
    bool is_in = end->entry == build->graph->in;
    return node_mismatch(
        end->json, "\"%s\" has %u channel%s, numbered from 0, and no channel %u; %s",
        end->entry->id, port->channels, plural(port->channels), end->first + end->count - 1,
        is_in ? "it is as wide as the file that is read, or as `rtmd --channels`"
              : "choose others, or give the module \"channels\"");
}

/* A FIFO has one writer and one reader, and holds all of their channels. */
static DSPError fifo_check(const Wire *wire, const Link *link)
{
    bool forks = port_is_fifo(link->from) && link->from->wires > 1;
    if (!forks && link->to->wires == 1 && !wire->from.count && !wire->to.count &&
        link->from->channels == link->to->channels)
        return kdspNoError;
    return node_mismatch(
        wire->json, "this wire is a FIFO, which cannot be forked, summed, or change its "
                    "channels; do that while the sound is in frames, with a `pass` or a `mixer`");
}

static DSPError wire_check(const Build *build, const Wire *wire, const Link *link)
{
    uint32_t given = end_width(&wire->from, link->from);
    uint32_t taken = end_width(&wire->to, link->to);
    DSPError error = range_check(build, &wire->from, link->from);
    if (!error)
        error = range_check(build, &wire->to, link->to);
    if (error)
        return error;
    if (given != taken && given != 1)
        return node_mismatch(wire->json,
                             "\"%s\" gives %u channels here, and \"%s\" takes %u; put a `mixer` "
                             "between them, or pick channels with a range, as in \"%s[0:%u]\"",
                             wire->from.entry->id, given, wire->to.entry->id, taken,
                             given > taken ? wire->from.entry->id : wire->to.entry->id,
                             given > taken ? taken : given);
    return port_is_fifo(link->from) || port_is_fifo(link->to) ? fifo_check(wire, link)
                                                              : kdspNoError;
}

static DSPError wire_connect(const Wire *wire, const Link *link)
{
    DSPSection *from = link->from->section;
    DSPSection *to = link->to->section;
    DSPConnection how = port_is_input(link->to) ? kdspAlignedConnection : kdspDirectConnection;
    uint32_t given = end_width(&wire->from, link->from);
    uint32_t taken = end_width(&wire->to, link->to);
    if (given == taken && !wire->from.count && !wire->to.count)
        return DSPConnectSections(from, to, how);
    /* Mono goes to each channel in turn. */
    DSPError error = kdspNoError;
    for (uint32_t done = 0; !error && done < taken; done += given)
        error = DSPConnectChannels(from, wire->from.first, to, wire->to.first + done, given, how);
    return error;
}

DSPError links_connect(const Build *build)
{
    DSPError error = kdspNoError;
    for (size_t i = 0; !error && i < build->graph->wire_count; i++) {
        const Wire *wire = &build->graph->wires[i];
        const Link *link = link_of(build, wire);
        /* "out" has no section of its own if one module's output is all of it. */
        if (!link->to || !link->to->section)
            continue;
        error = wire_check(build, wire, link);
        /* "in" has none if it is silence. */
        if (!error && link->from->section)
            error = error_locate(wire_connect(wire, link), wire->json);
    }
    return error;
}
