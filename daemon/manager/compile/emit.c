#include "compiler.h"

#include "manager/model/memory.h"
#include "manager/model/parts.h"

/* What ops cost in a paced frame, in which memory is cold. */
enum {
    OP_NS = 20,
    BYTES_A_NS = 12,
    FIFO_BYTES_A_NS = 3
};

DSPPlace place_of(const Compiler *compiler, Address address)
{
    if (address.block != compiler->zones[ZONE_A].block)
        return address.block == BLOCK_NONE ? kdspNowhere : kdspInLocalMemory;
    return address.offset < compiler->zones[ZONE_A].end ? kdspInBankA : kdspInBankB;
}

View *view_of(const Compiler *compiler, const Section *section)
{
    const Module *module = section->module;
    return &compiler->views[compiler->first_view[module->index] + (section - module->sections)];
}

Span span_of(const Section *shape, Address address, uint32_t channel, uint32_t channels)
{
    address.offset += channel * (uint32_t)section_stride(shape);
    return (Span){shape, address, channels};
}

Span itb_span(const Section *itb)
{
    return span_of(itb, itb->itb.address, 0, itb->shape.channels);
}

Span span_of_view(const Section *shape, View view, uint32_t channel, uint32_t channels)
{
    return span_of(shape, view.buffer->address, view.channel + channel, channels);
}

Span section_span(const Compiler *compiler, const Section *section)
{
    return span_of_view(section, *view_of(compiler, section), 0, section->shape.channels);
}

static void append(Compiler *compiler, Op op)
{
    compiler->out_of_memory |= !ARRAY_APPEND(&compiler->ops, op);
}

static uint32_t slot_of(Compiler *compiler, Block *block)
{
    block_want(compiler->manager, block, dsp_set_of(compiler->part->dsp));
    return block->slot;
}

static Traffic audio_traffic(const Compiler *compiler, Address to, Address from)
{
    bool local = place_of(compiler, to) == kdspInLocalMemory ||
                 place_of(compiler, from) == kdspInLocalMemory;
    return local ? TRAFFIC_SPILL : TRAFFIC_CACHE;
}

static Op op_on(OpCode code, unsigned when, Span span)
{
    return (Op){.code = (uint8_t)code,
                .when = (uint8_t)when,
                .element = (uint8_t)DSPDataTypeSize(span.shape->is.type),
                .channels = span.channels,
                .length = span.shape->shape.length,
                .stride = (uint32_t)section_stride(span.shape),
                .to = span.address,
                .from = span.address};
}

void emit_op(Compiler *compiler, OpCode code, unsigned when, Span to, Address from)
{
    Op op = op_on(code, when, to);
    op.from = from;
    if (code == OP_COPY || code == OP_ADD)
        op.traffic = to.shape->is.kind == kdspDataSection
                         ? TRAFFIC_DATA
                         : (uint8_t)audio_traffic(compiler, to.address, from);
    append(compiler, op);
}

void emit_lag(Compiler *compiler, OpCode code, unsigned when, Span to, Address from,
              const Wire *wire)
{
    Op op = op_on(code, when, to);
    op.from = from;
    op.traffic = TRAFFIC_SPILL;
    op.end = slot_of(compiler, wire->line);
    op.extent = (uint32_t)((wire->line->bytes - sizeof(LagLine)) / sizeof(float) / wire->count);
    append(compiler, op);
}

void emit_probes(Compiler *compiler, unsigned when, Span span)
{
    LIST_EACH (Fifo, fifo, &compiler->task->probes, probe.link) {
        if (fifo->probe.section != span.shape ||
            parts_prober_of(compiler->task, span.shape) != compiler->part)
            continue;
        Op op = op_on(OP_PROBE, when, span);
        op.end = slot_of(compiler, fifo->block);
        op.extent = (uint32_t)fifo->size;
        append(compiler, op);
    }
}

uint32_t emit_ends(Compiler *compiler, const Section *section)
{
    uint32_t first = section->fifo ? (uint32_t)compiler->ends.count : NO_END;
    for (const Fifo *fifo = section->fifo; fifo; fifo = fifo->next) {
        End end = fifo_end(fifo, section);
        end.block = slot_of(compiler, fifo->block);
        compiler->out_of_memory |= !ARRAY_APPEND(&compiler->ends, end);
    }
    return first;
}

void emit_fifo(Compiler *compiler, unsigned when, Span span)
{
    Op op = op_on(section_is_output(span.shape) ? OP_FIFO_WRITE : OP_FIFO_READ, when, span);
    op.end = emit_ends(compiler, span.shape);
    append(compiler, op);
}

void emit_wipe(Compiler *compiler, Block *block)
{
    append(compiler, (Op){.code = OP_CLEAR,
                          .when = WHEN_RUN,
                          .channels = 1,
                          .stride = (uint32_t)block->bytes,
                          .to = {slot_of(compiler, block), 0}});
}

void emit_bridged(Compiler *compiler, OpCode code, unsigned when, Span span, uint32_t bridge,
                  uint32_t offset)
{
    Op op = op_on(code, when, span);
    op.traffic = TRAFFIC_SPILL;
    op.end = bridge;
    op.extent = offset;
    append(compiler, op);
}

void emit_move(Compiler *compiler, const Buffer *buffer, Address to)
{
    append(compiler, (Op){.code = OP_COPY,
                          .when = WHEN_ALWAYS,
                          .traffic = (uint8_t)audio_traffic(compiler, to, buffer->address),
                          .channels = 1,
                          .stride = buffer->bytes,
                          .to = to,
                          .from = buffer->address});
}

Range emit_since(const Compiler *compiler, size_t first)
{
    return (Range){(uint32_t)first, (uint32_t)(compiler->ops.count - first)};
}

uint64_t emit_cost_ns(const Compiler *compiler, Range ops)
{
    uint64_t cost = 0;
    for (uint32_t i = ops.first; i < ops.first + ops.count; i++) {
        const Op *op = &compiler->ops.items[i];
        bool interleaves = op->code >= OP_FIFO_READ;
        if (op->when != WHEN_SKIPPED)
            cost +=
                OP_NS + op->channels * op->stride / (interleaves ? FIFO_BYTES_A_NS : BYTES_A_NS);
    }
    return cost;
}
