#include "ops.h"

#include "bridge.h"
#include "fifo.h"
#include "guard.h"
#include "sound.h"

#include <string.h>

static Planar planar_at(const Engine *engine, const Op *op, Address address)
{
    return (Planar){engine_address(engine, address), op->channels, op->length, op->stride,
                    op->element};
}

/* A probe's FIFO gets a whole frame or nothing, at once, and never holds its task back. */
static void probe_write(FifoHeader *header, size_t ring_bytes, const Planar *from, uint64_t frame)
{
    char *ring = (char *)header + FIFO_DATA_OFFSET;
    size_t bytes = from->channels * from->length * from->element;
    uint64_t position = atomic_load(&header->writer.position);
    if (bytes > ring_bytes - fifo_depth(header, position, ring_bytes)) {
        atomic_fetch_add(&header->dropped, 1);
        return;
    }
    if (position == 0)
        atomic_store(&header->first_frame, frame);
    size_t span = fifo_span(position, bytes, ring_bytes);
    samples_interleave(ring + position % ring_bytes, from, 0, span);
    samples_interleave(ring, from, span, bytes - span);
    atomic_store(&header->writer.position, position + bytes);
}

static void run_transfer(Engine *engine, const Op *op)
{
    bool fills = op->code == OP_FIFO_READ || op->code == OP_SOUND_INPUT || op->code == OP_RECEIVE;
    Planar planar = planar_at(engine, op, fills ? op->to : op->from);
    switch (op->code) {
    case OP_CHECK:
        if (!samples_finite(&planar))
            guard_abandon(engine, kdspStopNotFinite);
        break;
    case OP_FIFO_READ:
        fifo_read(engine, &engine->run.cursors[op->end], &planar);
        break;
    case OP_FIFO_WRITE:
        fifo_write(engine, &engine->run.cursors[op->end], &planar);
        break;
    case OP_LAG_COPY:
    case OP_LAG_ADD:
        samples_lag(engine_address(engine, op->to), &planar,
                    (LagLine *)engine->tables->blocks[op->end], op->extent, op->code == OP_LAG_ADD);
        break;
    case OP_PROBE:
        probe_write((FifoHeader *)engine->tables->blocks[op->end], op->extent, &planar,
                    engine->frame.number);
        break;
    case OP_SEND:
        bridge_send(engine, op);
        break;
    case OP_RECEIVE:
        bridge_receive(engine, op);
        break;
    case OP_SOUND_INPUT:
        sound_input(engine, &planar);
        break;
    case OP_SOUND_MONITOR:
        sound_monitor(engine, engine_address(engine, op->to), &planar);
        break;
    default:
        sound_output(engine, &planar);
    }
}

static inline void run_op(Engine *engine, const Op *op)
{
    /* The padding goes along, which makes all channels one run of memory. */
    size_t bytes = (size_t)op->channels * op->stride;
    if (op->code == OP_COPY)
        memmove(engine_address(engine, op->to), engine_address(engine, op->from), bytes);
    else if (op->code == OP_CLEAR)
        memset(engine_address(engine, op->to), 0, bytes);
    else if (op->code == OP_ADD)
        samples_add(engine_address(engine, op->to), engine_address(engine, op->from),
                    bytes / sizeof(float));
    else
        run_transfer(engine, op);
    METER_ADD(engine->run.meter->traffic[op->traffic], bytes);
}

void ops_run_when(Engine *engine, Range range, unsigned mask)
{
    const Op *ops = engine->run.ops + range.first;
    for (uint32_t i = 0; i < range.count; i++)
        if (ops[i].when & mask)
            run_op(engine, &ops[i]);
}

void ops_run(Engine *engine, Range range)
{
    const Op *ops = engine->run.ops + range.first;
    for (uint32_t i = 0; i < range.count; i++)
        run_op(engine, &ops[i]);
}
