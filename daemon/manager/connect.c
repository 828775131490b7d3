#include "connect.h"

#include "manager/model/container.h"
#include "manager/model/lookup.h"

#include <wire/protocol.h>

bool connect_mismatch(const Section *from, const Section *to, Problem *problem)
{
    return problem_set(
        problem, kdspSectionsDoNotMatch,
        "%s (%u x %u %s) and %s (%u x %u %s) do not match in channels, length or type",
        section_label(from).text, from->shape.channels, from->shape.length,
        data_type_names[from->is.type], section_label(to).text, to->shape.channels,
        to->shape.length, data_type_names[to->is.type]);
}

static bool check_range(const Section *section, uint32_t channel, uint32_t count, Problem *problem)
{
    return channel + count <= section->shape.channels ||
           problem_set(problem, kdspSectionsDoNotMatch,
                       "%s has channels 0 to %u, and no channel %u", section_label(section).text,
                       section->shape.channels - 1, channel + count - 1);
}

static bool check_wire(const Section *section, const Wire *wire, Problem *problem)
{
    const Section *other = wire->other;
    if (section->is.type != other->is.type || section->shape.length != other->shape.length)
        return wire->outgoing ? connect_mismatch(section, other, problem)
                              : connect_mismatch(other, section, problem);
    return check_range(section, wire->channel, wire->count, problem) &&
           check_range(other, wire->other_channel, wire->count, problem);
}

bool connect_check_all(const Section *section, Problem *problem)
{
    EACH_WIRE (wire, section)
        if (!check_wire(section, wire, problem))
            return false;
    return true;
}

/* Each says why the connection cannot be, or returns NULL. */

static const char *check_sharing(Section *from, Section *to, const Wire *wire)
{
    if (from->is.kind != to->is.kind)
        return "a data section connects only to another";
    if (from->is.type == kdspPrivate || !data_has_container(from) || !data_has_container(to))
        return "one is private, or has no container in local memory";
    if (wire->indirect || wire->count != from->shape.channels || wire->count != to->shape.channels)
        return "data sections connect only whole and directly";
    if (container_owner(to) != to || container_owner(from) == to || container_is_mapped(to))
        return "the second already shares its container";
    return NULL;
}

static bool overlaps_earlier_wire(const Section *to, const Wire *wire)
{
    EACH_WIRE (earlier, to)
        if (earlier->channel < wire->other_channel + wire->count &&
            wire->other_channel < earlier->channel + earlier->count)
            return true;
    return false;
}

static const char *check_flow(const Section *from, const Section *to, const Wire *wire)
{
    if (section_is_itb(from) && section_is_itb(to))
        return "it takes a module to move one ITB into another";
    if ((from->is.kind != kdspOutputSection && !section_is_itb(from)) ||
        (to->is.kind != kdspInputSection && !section_is_itb(to)))
        return "a connection leads from an output or an ITB to an input or an ITB";
    if (to->fifo)
        return "the input already reads a FIFO";
    bool sums = section_is_itb(to) ? !wire->indirect : overlaps_earlier_wire(to, wire);
    return sums && to->is.type != kdspFloat32 ? "only float32 can be summed" : NULL;
}

static const char *check_connection(Section *from, Section *to, const Wire *wire)
{
    if (from->module && to->module && from->module->task != to->module->task)
        return "they are in different tasks, which an ITB or a FIFO can join";
    const Task *opener = section_task(section_is_itb(from) ? from : to);
    if (!opener->standard && section_task(from)->owner != section_task(to)->owner)
        return "a detached task can use only the ITBs of standard sound";
    if (from->wires.count == MAX_SECTION_WIRES || to->wires.count == MAX_SECTION_WIRES)
        return "a section can have 4096 connections at most";
    if (from->is.kind == kdspDataSection || to->is.kind == kdspDataSection)
        return check_sharing(from, to, wire);
    return check_flow(from, to, wire);
}

bool connect_sections(Section *from, uint32_t from_channel, Section *to, uint32_t to_channel,
                      uint32_t count, DSPConnection connection, Problem *problem)
{
    bool indirect = connection == kdspIndirectConnection;
    bool aligned = connection == kdspAlignedConnection;
    Wire out = {to,       from_channel, to_channel,      count ? count : from->shape.channels,
                indirect, aligned,      .outgoing = true};
    Wire in = {from, to_channel, from_channel, out.count, indirect, aligned, .outgoing = false};
    const char *fault = check_connection(from, to, &out);
    if (fault)
        return problem_set(problem, kdspBadConnection, "%s cannot be connected to %s: %s",
                           section_label(from).text, section_label(to).text, fault);
    if (count == 0 && from->shape.channels != to->shape.channels)
        return connect_mismatch(from, to, problem);
    if (!check_wire(from, &out, problem) ||
        !task_require_inserted(section_task(from->module ? from : to), false, problem))
        return false;
    if (!ARRAY_RESERVE(&from->wires, 1) || !ARRAY_RESERVE(&to->wires, 1))
        return problem_no_memory(problem);
    if (from->module)
        from->wires.items[from->wires.count++] = out;
    if (to->module)
        to->wires.items[to->wires.count++] = in;
    return true;
}

void connect_cut_from(Section *section, const Section *other)
{
    for (size_t i = section->wires.count; i-- > 0;)
        if (section->wires.items[i].other == other)
            ARRAY_REMOVE(&section->wires, i);
}

void connect_cut_all(Section *section)
{
    EACH_WIRE (wire, section)
        connect_cut_from(wire->other, section);
    free(section->wires.items);
    memset(&section->wires, 0, sizeof section->wires);
}

bool connect_resize(Section *section, uint32_t length, Problem *problem)
{
    const char *fault = NULL;
    if (!(section->is.flags & kdspResizable))
        fault = "its module does not allow it";
    else if (section->wires.count || section->fifo || container_is_mapped(section) ||
             section->module->task->standing.was_inserted)
        fault = "it is already connected, mapped or inserted";
    if (fault)
        return problem_set(problem, kdspWrongState, "%s cannot be resized: %s",
                           section_label(section).text, fault);
    if (!section_check_shape(&section->is, (Shape){section->shape.channels, length, NULL}, problem))
        return false;
    section->resized = section->shape.length = length;
    return true;
}
