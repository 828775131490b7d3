/* The FIFO holds float32 at the device's rate, in the layout of the stream's task. What is played
 * is converted as it is written, and what is recorded as it is read. A history of the application's
 * samples lets it go back. */
#include "port.h"

#include <signal/fold.h>
#include <signal/rate/resampler.h>

#include <math.h>

enum {
    BLOCK = 256 /* the most of the application's samples in one step */
};

typedef struct Conversion {
    uint32_t rate; /* the device's */
    Fold fold;
    Resampler *resampler; /* NULL at that rate */
    size_t memory;        /* how long the resampler remembers an input */
    size_t cycle;         /* after which the two rates are in step again */

    float *history; /* a ring */
    size_t length;
    uint64_t position; /* the application's */
    uint64_t recorded; /* where the history ends, when recording */

    /* In the device's samples. A block has the application's channels, or the FIFO's. */
    uint64_t fifo_position;
    float *own_block, *device_block;
} Conversion;

static uint64_t smaller(uint64_t a, uint64_t b)
{
    return a < b ? a : b;
}

static uint64_t at_own_rate(const Port *port, uint64_t samples)
{
    return samples * port->shape.format.rate / port->conversion->rate;
}

static size_t fifo_bytes(const Port *port, size_t samples)
{
    return samples * port->stream.adapter.layout.channels * sizeof(float);
}

static size_t fifo_waiting(const Port *port)
{
    return DSPFIFOGetReadCount(port->stream.fifo) / fifo_bytes(port, 1);
}

static float *history_at(const Port *port, uint64_t position)
{
    return port->conversion->history +
           position % port->conversion->length * port->shape.layout.channels;
}

/* How far one step can go from `position` towards `end`. */
static size_t step_towards(const Port *port, uint64_t position, uint64_t end)
{
    size_t length = port->conversion->length;
    return smaller(smaller(end - position, BLOCK), length - position % length);
}

/* Moves `count` samples between the history and the application's areas, which are from `offset`.
 */
static void areas_convert(const Port *port, const snd_pcm_channel_area_t *areas, size_t offset,
                          size_t count)
{
    const StreamShape *shape = &port->shape;
    float *history = history_at(port, port->conversion->position);
    for (unsigned c = 0; c < shape->layout.channels; c++) {
        void *own = (char *)areas[c].addr + (areas[c].first + offset * areas[c].step) / 8;
        SampleStrides strides = {areas[c].step / 8, shape->layout.channels};
        if (shape->records)
            sample_encode_strided(shape->format.samples, own, history + c, count, strides);
        else
            sample_decode_strided(shape->format.samples, history + c, own, count, strides);
    }
}

/* ---- Playing ---- */

/* Fills the device's block from the history, and returns its length. */
static size_t block_convert(const Port *port, uint64_t position, size_t count)
{
    Conversion *conversion = port->conversion;
    const float *samples = history_at(port, position);
    if (conversion->resampler) {
        count = resampler_push(conversion->resampler, samples, count, conversion->own_block);
        samples = conversion->own_block;
    }
    float *block = conversion->device_block;
    fold_run(&conversion->fold, block, samples, count);
    /* The largest floats overflow in a sum, which would stop the task. */
    for (size_t i = 0; i < count * conversion->fold.outputs; i++)
        block[i] = isfinite(block[i]) ? block[i] : 0;
    return count;
}

static size_t play_count_waiting(const Port *port)
{
    const Conversion *conversion = port->conversion;
    size_t waiting = fifo_waiting(port);
    uint64_t played = at_own_rate(port, conversion->fifo_position - waiting);
    return waiting > 0 && played < conversion->position ? conversion->position - played : 0;
}

static size_t play_move(Port *port, const snd_pcm_channel_area_t *areas, size_t offset,
                        size_t count)
{
    Conversion *conversion = port->conversion;
    size_t most = port->shape.buffer + port->flush;
    count = smaller(count, most - smaller(play_count_waiting(port), most));
    for (uint64_t end = conversion->position + count; conversion->position < end;) {
        size_t step = step_towards(port, conversion->position, end);
        if (areas)
            areas_convert(port, areas, offset, step);
        size_t made = block_convert(port, conversion->position, step);
        DSPFIFOWrite(port->stream.fifo, conversion->device_block, fifo_bytes(port, made), NULL);
        conversion->fifo_position += made;
        conversion->position += step;
        offset += step;
    }
    return count;
}

/* Brings the resampler to where it was at `end`, and returns the FIFO's position then. It starts
 * afresh on a whole cycle, early enough to have forgotten that by the end. */
static uint64_t history_replay(const Port *port, uint64_t end)
{
    const Conversion *conversion = port->conversion;
    uint64_t position = end - smaller(end, conversion->memory);
    position -= position % conversion->cycle;
    uint64_t made = position * conversion->rate / port->shape.format.rate;
    resampler_restart(conversion->resampler);
    for (size_t step = 0; (step = step_towards(port, position, end)); position += step)
        made += block_convert(port, position, step);
    return made;
}

static bool play_rewind(Port *port, size_t count)
{
    Conversion *conversion = port->conversion;
    if (count > smaller(conversion->position, port->shape.buffer))
        return false;
    uint64_t before = conversion->fifo_position;
    conversion->position -= count;
    conversion->fifo_position =
        conversion->resampler ? history_replay(port, conversion->position) : conversion->position;
    size_t back = before - smaller(conversion->fifo_position, before);
    return !DSPFIFORewind(port->stream.fifo, fifo_bytes(port, back));
}

/* ---- Recording ---- */

static void history_extend(const Port *port, size_t count)
{
    Conversion *conversion = port->conversion;
    Resampler *resampler = conversion->resampler;
    float *samples = history_at(port, conversion->recorded);
    size_t wanted = resampler ? resampler_plan(resampler, count) : count;
    DSPFIFORead(port->stream.fifo, conversion->device_block, fifo_bytes(port, wanted), NULL);
    fold_run(&conversion->fold, resampler ? conversion->own_block : samples,
             conversion->device_block, wanted);
    if (resampler)
        resampler_pull(resampler, conversion->own_block, samples);
    conversion->fifo_position += wanted;
    conversion->recorded += count;
}

/* No output of the resampler needs an input from later than its own moment. */
static size_t record_count_waiting(const Port *port)
{
    const Conversion *conversion = port->conversion;
    uint64_t end = at_own_rate(port, conversion->fifo_position + fifo_waiting(port));
    return end - smaller(conversion->position, end);
}

static size_t record_move(Port *port, const snd_pcm_channel_area_t *areas, size_t offset,
                          size_t count)
{
    Conversion *conversion = port->conversion;
    count = smaller(count, record_count_waiting(port));
    for (uint64_t end = conversion->position + count; conversion->position < end;) {
        size_t step = step_towards(port, conversion->position, end);
        if (conversion->position + step > conversion->recorded)
            history_extend(port, conversion->position + step - conversion->recorded);
        if (areas)
            areas_convert(port, areas, offset, step);
        conversion->position += step;
        offset += step;
    }
    return count;
}

static bool record_rewind(Port *port, size_t count)
{
    Conversion *conversion = port->conversion;
    uint64_t oldest = conversion->recorded - smaller(conversion->recorded, conversion->length);
    if (count > conversion->position - oldest)
        return false;
    conversion->position -= count;
    return true;
}

/* ---- Opening and closing ---- */

static void restart(Port *port)
{
    Conversion *conversion = port->conversion;
    conversion->position = conversion->recorded = conversion->fifo_position = 0;
    if (conversion->resampler)
        resampler_restart(conversion->resampler);
}

static void release(Port *port)
{
    Conversion *conversion = port->conversion;
    if (!conversion)
        return;
    resampler_free(conversion->resampler);
    free(conversion->history);
    free(conversion->own_block);
    free(conversion->device_block);
    free(conversion);
}

static uint32_t common_divisor(uint32_t a, uint32_t b)
{
    while (b != 0) {
        uint32_t rest = a % b;
        a = b;
        b = rest;
    }
    return a;
}

static bool resampler_make(Port *port, size_t block)
{
    Conversion *conversion = port->conversion;
    const StreamShape *shape = &port->shape;
    conversion->resampler = shape->records ? resampler_new(conversion->rate, shape->format.rate,
                                                           shape->layout.channels, block, BLOCK)
                                           : resampler_new(shape->format.rate, conversion->rate,
                                                           shape->layout.channels, BLOCK, block);
    if (!conversion->resampler)
        return false;
    uint32_t delay = resampler_delay(conversion->resampler);
    port->latency = shape->records ? delay : (uint32_t)at_own_rate(port, delay);
    if (!shape->records) {
        conversion->memory = 2 * (at_own_rate(port, delay + 1) + 1);
        conversion->cycle =
            shape->format.rate / common_divisor(shape->format.rate, conversion->rate);
    }
    return true;
}

static bool conversion_make(Port *port, const DSPDeviceInfo *info)
{
    const StreamShape *shape = &port->shape;
    Conversion *conversion = port->conversion = calloc(1, sizeof *conversion);
    if (!conversion)
        return false;
    conversion->rate = info->rate;
    size_t block = resampler_count_at(BLOCK, shape->format.rate, info->rate);
    if (shape->format.rate != info->rate && !resampler_make(port, block))
        return false;
    conversion->length = shape->buffer + conversion->memory + conversion->cycle + BLOCK;
    conversion->history = calloc(conversion->length, shape->layout.channels * sizeof(float));
    conversion->own_block = calloc(block, shape->layout.channels * sizeof(float));
    return conversion->history && conversion->own_block;
}

/* Only the open stream can tell the FIFO's layout. */
static bool fold_make(Port *port)
{
    Conversion *conversion = port->conversion;
    const Layout *own = &port->shape.layout;
    const Layout *fifo = &port->stream.adapter.layout;
    bool records = port->shape.records;
    fold_design(&conversion->fold, records ? fifo : own, records ? own : fifo);
    size_t block = resampler_count_at(BLOCK, port->shape.format.rate, conversion->rate);
    conversion->device_block = calloc(block, fifo_bytes(port, 1));
    return conversion->device_block != NULL;
}

static DSPError fail(Port *port)
{
    port->failure = "the stream cannot be converted: memory is short, or $RTM_ISA is wrong";
    return kdspNotEnoughMemory;
}

DSPError port_open_converting(Port *port, DSPDevice *device, const DSPDeviceInfo *info)
{
    static const PortCalls playing = {play_move, play_rewind, play_count_waiting, restart, release};
    static const PortCalls recording = {record_move, record_rewind, record_count_waiting, restart,
                                        release};
    port->calls = port->shape.records ? &recording : &playing;
    port->latency = 0;
    if (!conversion_make(port, info))
        return fail(port);
    size_t memory = port->conversion->memory;
    StreamShape stream = port->shape;
    stream.folds_itself = true;
    stream.format = (FifoFormat){.rate = info->rate, .adapter = ADAPTER_RATE};
    /* Both the flush and what has been played are rounded to whole samples. */
    stream.buffer = info->frame + resampler_count_at(port->shape.buffer + memory + 2,
                                                     port->shape.format.rate, info->rate);
    DSPError error = stream_open(&port->stream, device, &stream);
    port->latency += (uint32_t)at_own_rate(port, port->stream.latency);
    port->flush = (uint32_t)(memory + at_own_rate(port, port->stream.flush)) + (memory > 0);
    return error || fold_make(port) ? error : fail(port);
}
