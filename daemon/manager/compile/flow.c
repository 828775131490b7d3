/* The meaning of connections is that every section has its own buffer, and that:
 *
 *  - an input holds the sum of its wires: first those from earlier modules, in the order that they
 *    ran, then those from ITBs and loops;
 *  - an output is added to an ITB, or replaces it, as soon as its module has run;
 *  - the outputs of a module that was skipped are silent.
 *
 * This file gets the same result with as few buffers and moves as it can. None of its choices
 * depends on the size of the cache. */
#include "compiler.h"

#include "align.h"
#include "crossing.h"
#include "manager/model/container.h"
#include "manager/model/parts.h"

bool flow_is_dynamic(const Section *section)
{
    uint32_t flags = section->is.flags;
    return section->module->type->demand_cache && flags & kdspAnyBank && !(flags & kdspStatic);
}

/* Whether the manager gives it a place in the cache. */
static bool is_cached(const Section *section)
{
    return section_is_itb(section) ||
           (section->is.flags & kdspAnyBank && !flow_is_dynamic(section));
}

static uint64_t channel_mask(uint32_t first, uint32_t count)
{
    return (count == 64 ? UINT64_MAX : (1ULL << count) - 1) << first;
}

static Address container_of(Section *section)
{
    const Block *container = container_owner(section)->shape.container;
    return (Address){container ? container->slot : BLOCK_NONE, 0};
}

/* ---- Which sections share a buffer ---- */

/* Its one wire, if that is direct, whole, and between two sections that live alike. */
static const Wire *sole_wire(const Section *section)
{
    const Wire *wire = section->wires.count == 1 ? section->wires.items : NULL;
    bool plain = wire && !wire->indirect && wire->count == section->shape.channels &&
                 !wire_is_loop(section, wire) && align_lag(section, wire) == 0 &&
                 is_cached(section) == is_cached(wire->other);
    return plain ? wire : NULL;
}

/* Such an input reads its source where that lies. Any other that has wires gathers them. */
static bool reads_in_place(const Section *input)
{
    return !section_is_itb(input) && sole_wire(input);
}

static bool sibling_touches(const Section *output, const Wire *wire)
{
    uint64_t channels = channel_mask(wire->other_channel, wire->count);
    EACH_SECTION (section, output->module)
        EACH_WIRE (other, section)
            if (section != output && other->other == wire->other &&
                channels & channel_mask(other->other_channel, other->count))
                return true;
    return false;
}

static Buffer *own_buffer(Compiler *compiler, Section *section)
{
    Buffer *buffer = buffer_new(compiler, section_bytes(section), section->module->index);
    buffer->local = !is_cached(section);
    buffer->audio = section->is.kind != kdspDataSection;
    return buffer;
}

static Buffer *gathering_buffer(Compiler *compiler, Section *input)
{
    View *view = view_of(compiler, input);
    if (!view->buffer)
        view->buffer = own_buffer(compiler, input);
    return view->buffer;
}

static bool is_probed(const Section *section)
{
    LIST_EACH (Fifo, fifo, &section->module->task->probes, probe.link)
        if (fifo->probe.section == section)
            return true;
    return false;
}

/* An output writes straight into its destination when that needs no sum, or it sums by itself. */
static bool bind_to_destination(Compiler *compiler, Section *output, View *view)
{
    const Wire *wire = sole_wire(output);
    if (!wire || bridge_carries(compiler, output, OP_SEND) ||
        output->module->instance.shards.count > 1 || output->fifo || is_probed(output) ||
        output->shape.container || flow_is_dynamic(output) || reads_in_place(wire->other) ||
        sibling_touches(output, wire))
        return false;
    bool sums = output->is.flags & kdspClear;
    if (section_is_itb(wire->other)) {
        if (!sums)
            return false;
        *view = (View){buffer_at(compiler, wire->other->itb.address), wire->other_channel};
        return true;
    }
    Buffer *buffer = gathering_buffer(compiler, wire->other);
    if (!sums && buffer->written & channel_mask(wire->other_channel, wire->count))
        return false;
    *view = (View){buffer, wire->other_channel};
    return true;
}

static bool writes_to_destination(const Compiler *compiler, const Section *output)
{
    const Wire *wire = sole_wire(output);
    if (!wire || reads_in_place(wire->other))
        return false;
    const Buffer *buffer = view_of(compiler, output)->buffer;
    return section_is_itb(wire->other) ? buffer->fixed
                                       : buffer == view_of(compiler, wire->other)->buffer;
}

/* The first input's buffer, if the output may have it and nothing else still needs it. */
static Buffer *buffer_to_overwrite(const Compiler *compiler, const Section *output)
{
    const Module *module = output->module;
    const Section *input = module_first_section(module, kdspInputSection);
    if (!input || !(output->is.flags & kdspInPlace) || !is_cached(output) || !is_cached(input))
        return NULL;
    Buffer *buffer = view_of(compiler, input)->buffer;
    if (buffer->fixed || buffer->last_step > module->index || input->is.type != output->is.type ||
        input->shape.length != output->shape.length || section_bytes(input) != buffer->bytes ||
        input->shape.channels != output->shape.channels)
        return NULL;
    EACH_SECTION (section, module)
        if (section != input && view_of(compiler, section)->buffer == buffer)
            return NULL;
    return buffer;
}

static bool is_unconnected(const Section *section)
{
    return section->wires.count == 0 && !section->fifo;
}

static void hold_for_readers(const Compiler *compiler, Section *output, Buffer *buffer)
{
    buffer->producer = output;
    EACH_WIRE (wire, output) {
        const Section *input = wire->other;
        if (reads_in_place(input) && input->module->index > buffer->last_step &&
            part_shard_of(compiler->part, input->module))
            buffer->last_step = input->module->index;
    }
}

static void bind_output(Compiler *compiler, Section *output, View *view)
{
    if (bind_to_destination(compiler, output, view))
        return;
    Buffer *buffer = buffer_to_overwrite(compiler, output);
    view->buffer = buffer ? buffer : own_buffer(compiler, output);
    hold_for_readers(compiler, output, view->buffer);
}

void flow_bind_received(Compiler *compiler, Section *output)
{
    View *view = view_of(compiler, output);
    view->buffer = own_buffer(compiler, output);
    hold_for_readers(compiler, output, view->buffer);
    place_buffer(compiler, view->buffer, output->is.flags);
    view->buffer->filled = true;
}

static void bind_input(Compiler *compiler, Section *input, View *view)
{
    const Wire *wire = sole_wire(input);
    if (!wire) {
        gathering_buffer(compiler, input);
    } else if (section_is_itb(wire->other)) {
        *view = (View){buffer_at(compiler, bridge_itb_address(compiler, wire->other)),
                       wire->other_channel};
    } else {
        *view = *view_of(compiler, wire->other);
        view->channel += wire->other_channel;
    }
}

void flow_bind(Compiler *compiler, Section *section)
{
    View *view = view_of(compiler, section);
    bool is_data = section->is.kind == kdspDataSection;
    if (section_is_fifo(section))
        view->buffer = buffer_at(compiler, (Address){0});
    else if (!is_cached(section) && (is_data || is_unconnected(section)))
        view->buffer = buffer_at(compiler, container_of(section));
    else if (is_data)
        view->buffer = own_buffer(compiler, section);
    else if (section_is_output(section))
        bind_output(compiler, section, view);
    else
        bind_input(compiler, section, view);
    place_buffer(compiler, view->buffer, section->is.flags);

    /* Load, Save and Clear come back as their ops are written. */
    uint32_t dropped = flow_is_dynamic(section) ? 0 : kdspLoad | kdspSave | kdspClear;
    section->runtime_flags = section->is.flags & ~dropped;
    section->runtime_flags |= section->module->type->demand_cache ? 0 : kdspStatic;
    section->secondary = section->fifo ? kdspInFIFO : kdspNowhere;
}

/* ---- The moves that remain ---- */

static void keep_flag(const Compiler *compiler, Section *section, uint32_t flag, Address other)
{
    section->runtime_flags |= section->is.flags & flag;
    if (!section->secondary)
        section->secondary = place_of(compiler, other);
}

/* Returns whether there were any. */
static bool clear_unwritten(Compiler *compiler, const Section *input, uint64_t channels,
                            unsigned when)
{
    View view = *view_of(compiler, input);
    uint64_t unwritten = channels & ~view.buffer->written;
    view.buffer->written |= channels;
    for (uint32_t first = 0, end = 0; first < input->shape.channels; first = end + 1) {
        for (end = first; end < input->shape.channels && unwritten >> end & 1;)
            end++;
        if (end > first)
            emit_op(compiler, OP_CLEAR, when, span_of_view(input, view, first, end - first),
                    (Address){0});
    }
    return unwritten != 0;
}

/* Returns where it went. */
static Address gather(Compiler *compiler, Section *input, const Wire *wire, Span from,
                      unsigned when)
{
    uint32_t channel = wire->outgoing ? wire->other_channel : wire->channel;
    View view = *view_of(compiler, input);
    uint64_t channels = channel_mask(channel, from.channels);
    bool sums = view.buffer->written & channels;
    if (sums)
        clear_unwritten(compiler, input, channels, when);
    view.buffer->written |= channels;
    view.buffer->filled = true;
    Span to = span_of_view(input, view, channel, from.channels);
    if (wire->line)
        emit_lag(compiler, sums ? OP_LAG_ADD : OP_LAG_COPY, when, to, from.address, wire);
    else
        emit_op(compiler, sums ? OP_ADD : OP_COPY, when, to, from.address);
    return to.address;
}

static void prepare_input(Compiler *compiler, Section *input)
{
    if (view_of(compiler, input)->buffer->reloaded)
        keep_flag(compiler, input, kdspLoad, (Address){BLOCK_SPILL, 0});
    if (input->wires.count == 0 || reads_in_place(input))
        return;
    EACH_WIRE (wire, input) {
        if (!section_is_itb(wire->other) && !wire_is_loop(input, wire))
            continue;
        Address source = section_is_itb(wire->other) ? bridge_itb_address(compiler, wire->other)
                                                     : container_of(wire->other);
        gather(compiler, input, wire, span_of(input, source, wire->other_channel, wire->count),
               WHEN_RUN);
        keep_flag(compiler, input, kdspLoad, source);
    }
    clear_unwritten(compiler, input, channel_mask(0, input->shape.channels), WHEN_RUN);
}

static void prepare_output(Compiler *compiler, Section *output)
{
    bool sums = output->is.flags & kdspClear;
    const Wire *wire = writes_to_destination(compiler, output) ? sole_wire(output) : NULL;
    if (!wire || !sums) {
        if (output->wires.count > 0)
            emit_op(compiler, OP_CLEAR, WHEN_SKIPPED, section_span(compiler, output), (Address){0});
        if (wire)
            view_of(compiler, output)->buffer->written |=
                channel_mask(wire->other_channel, wire->count);
    } else if (!section_is_itb(wire->other) &&
               clear_unwritten(compiler, wire->other,
                               channel_mask(wire->other_channel, wire->count), WHEN_ALWAYS)) {
        output->runtime_flags |= kdspClear;
    }
}

void flow_prepare(Compiler *compiler, Section *section)
{
    if (section->is.kind == kdspInputSection)
        prepare_input(compiler, section);
    else if (section->is.kind == kdspOutputSection)
        prepare_output(compiler, section);
}

void flow_load(Compiler *compiler, Section *section, unsigned when)
{
    uint32_t flags = section->is.flags;
    Span span = section_span(compiler, section);
    bool is_input = section->is.kind == kdspInputSection;
    if (is_input && section->fifo) {
        emit_fifo(compiler, when, span);
        section->runtime_flags |= flags & kdspLoad;
    } else if (flags & kdspLoad && is_cached(section) && (!is_input || is_unconnected(section))) {
        emit_op(compiler, OP_COPY, when, span, container_of(section));
        keep_flag(compiler, section, kdspLoad, container_of(section));
    } else if (flags & kdspClear && !flow_is_dynamic(section) &&
               !(section_is_output(section) && writes_to_destination(compiler, section))) {
        emit_op(compiler, OP_CLEAR, when, span, (Address){0});
        section->runtime_flags |= kdspClear;
    }
}

static void save_to_container(Compiler *compiler, Section *section, unsigned when)
{
    Span container = span_of(section, container_of(section), 0, section->shape.channels);
    emit_op(compiler, OP_COPY, when, container, section_span(compiler, section).address);
    keep_flag(compiler, section, kdspSave, container.address);
}

void flow_save(Compiler *compiler, Section *section, unsigned when)
{
    bool is_output = section->is.kind == kdspOutputSection;
    if (is_output && section->fifo) {
        emit_fifo(compiler, when, section_span(compiler, section));
        section->runtime_flags |= section->is.flags & kdspSave;
    }
    bool saved = is_output ? section->shape.container && !section_feeds_loop(section)
                           : section->is.flags & kdspSave;
    if (saved && !view_of(compiler, section)->buffer->fixed)
        save_to_container(compiler, section, when);
}

static void deliver_wire(Compiler *compiler, Section *output, const Wire *wire)
{
    Section *to = wire->other;
    if (!section_is_itb(to) && !gathering_buffer(compiler, to)->address.block) {
        place_buffer(compiler, gathering_buffer(compiler, to), to->is.flags);
        gathering_buffer(compiler, to)->pinned = false;
    }
    Span from = span_of_view(output, *view_of(compiler, output), wire->channel, wire->count);
    if (section_is_itb(to)) {
        Span itb = span_of(to, to->itb.address, wire->other_channel, wire->count);
        emit_op(compiler, wire->indirect ? OP_COPY : OP_ADD, WHEN_RUN, itb, from.address);
        keep_flag(compiler, output, kdspSave, itb.address);
    } else {
        keep_flag(compiler, output, kdspSave, gather(compiler, to, wire, from, WHEN_ALWAYS));
    }
}

void flow_deliver(Compiler *compiler, Section *section)
{
    if (section->is.kind != kdspOutputSection || writes_to_destination(compiler, section))
        return;
    if (section_feeds_loop(section) && part_shard_of(compiler->part, section->module))
        save_to_container(compiler, section, WHEN_ALWAYS);
    EACH_WIRE (wire, section)
        if (!reads_in_place(wire->other) && !wire_is_loop(section, wire) &&
            crossing_lands_in(compiler->part, section, wire))
            deliver_wire(compiler, section, wire);
}
