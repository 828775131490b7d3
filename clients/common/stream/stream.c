#include "stream.h"

#include <math.h>
#include <stdio.h>

/* ---- Opening and closing ---- */

typedef struct Attempt {
    StreamBuilder builder;
    const StreamShape *shape;
    bool file_is_first; /* the file takes a player's own channels, and not the mix's */
    bool file_failed;   /* and the fault is the file's own */
} Attempt;

static bool error_is_fault_of_file(DSPError error)
{
    return error && error != kdspDaemonLost && error != kdspNotEnoughGPB &&
           error != kdspNotEnoughMemory && error != kdspLimitReached && error != kdspSystemError;
}

static void file_add(Stream *stream, Attempt *attempt, const Layout *target)
{
    if (!attempt->shape->file || attempt->builder.error)
        return;
    DSPBuildResult built = stream_builder_add_file(&attempt->builder, attempt->shape->file, target);
    attempt->file_failed = error_is_fault_of_file(attempt->builder.error);
    if (built.output)
        stream->file = built;
}

static void player_wire(Stream *stream, Attempt *attempt)
{
    StreamBuilder *builder = &attempt->builder;
    const StreamShape *shape = attempt->shape;
    Layout for_file = attempt->file_is_first ? layout_sort(&shape->layout) : builder->mix;
    stream->adapter = stream_builder_from_fifo(builder, shape->format,
                                               shape->folds_itself ? &for_file : &shape->layout);
    stream_builder_fold(builder, &for_file);
    file_add(stream, attempt, &builder->mix);
    stream_builder_into_mix(builder);
}

static void recorder_wire(Stream *stream, Attempt *attempt)
{
    StreamBuilder *builder = &attempt->builder;
    const StreamShape *shape = attempt->shape;
    stream_builder_from_itb(builder, builder->input_itb);
    file_add(stream, attempt, &shape->layout);
    if (!shape->folds_itself)
        stream_builder_fold(builder, &shape->layout);
    stream->adapter = stream_builder_into_fifo(builder, shape->format);
}

static uint32_t samples_at_own_rate(const Stream *stream, const StreamShape *shape, uint32_t count)
{
    return (uint32_t)ceil((double)count * shape->format.rate / stream->device.rate);
}

/* A module counts its latency in the samples that it gives out. */
static void latency_measure(Stream *stream, StreamBuilder *builder, const StreamShape *shape)
{
    DSPModuleInfo info = {DSP_SIZED(DSPModuleInfo)};
    if (STREAM_BUILDER_STEP(builder, DSPGetModuleInfo(stream->adapter.module, &info)))
        return;
    stream->adapter_seconds =
        (double)info.latency / (shape->records ? shape->format.rate : stream->device.rate);
    stream->flush = samples_at_own_rate(stream, shape, stream->file.latency);
    stream->latency =
        shape->records ? info.latency : samples_at_own_rate(stream, shape, info.latency);
    stream->latency += stream->flush;
}

static DSPError stream_build(Stream *stream, DSPDevice *device, Attempt *attempt)
{
    StreamBuilder *builder = &attempt->builder;
    const StreamShape *shape = attempt->shape;
    *builder = stream_builder_new(device, shape->name);
    builder->id_prefix = shape->id_prefix;
    *stream = (Stream){.task = builder->task, .device = builder->device};
    if (shape->records)
        recorder_wire(stream, attempt);
    else
        player_wire(stream, attempt);
    latency_measure(stream, builder, shape);
    size_t length = shape->buffer;
    /* One grain is lost to rounding, and less than one may be waiting for the rest of its word. */
    if (shape->flushes_at_once)
        length += stream->flush + 2 * (size_t)stream->adapter.grain;
    stream->fifo = stream_builder_add_fifo(builder, &stream->adapter, length);
    if (shape->spreads)
        stream_builder_let_spread(builder, shape->split);
    return stream_builder_insert(builder, shape->records ? kdspRecordPoint : kdspPlayPoint);
}

/* Only building a file tells which channels its wires, values and plugins ask for. */
DSPError stream_open(Stream *stream, DSPDevice *device, const StreamShape *shape)
{
    Attempt attempt = {.shape = shape};
    DSPError error = stream_build(stream, device, &attempt);
    if (!attempt.file_failed || shape->records || shape->layout.channels == stream->device.channels)
        return error;
    stream_close(stream);
    attempt.file_is_first = true;
    return stream_build(stream, device, &attempt);
}

void stream_close(Stream *stream)
{
    if (stream->task)
        DSPDisposeTask(stream->task);
    if (stream->fifo)
        DSPDisposeFIFO(stream->fifo);
    *stream = (Stream){0};
}

/* ---- Lost messages ---- */

#define REASON_TEXT(SYMBOL, NUMBER, NAME, TEXT) [NUMBER] = (TEXT),

DSPError stream_recall_stop(DSPTask *task, DSPMessageHandler *handler, void *context)
{
    static const char *const reasons[] = {DSP_STOP_REASONS(REASON_TEXT)};
    DSPTaskInfo info = {DSP_SIZED(DSPTaskInfo)};
    DSPError error = DSPGetTaskInfo(task, &info);
    if (error || info.active || info.reason == kdspNotStopped || info.reason == kdspStopRequested)
        return error;
    char text[256];
    bool is_known = info.reason < sizeof reasons / sizeof *reasons;
    snprintf(text, sizeof text, "%s is inactive: %s", info.name,
             reasons[is_known ? info.reason : kdspStopUnknown]);
    handler(&(DSPMessage){DSP_SIZED(DSPMessage), .kind = kdspTaskInactiveMessage, .task = task,
                          .reason = info.reason, .text = text},
            context);
    return kdspNoError;
}

DSPError stream_recall(const Stream *stream, DSPDevice *device, bool is_started,
                       DSPMessageHandler *handler, void *context)
{
    uint32_t rate = 0;
    uint32_t frame = 0;
    DSPError error = StdSndGetSampleAndFrameRate(device, &rate, &frame);
    if (!error && stream->task && is_started)
        error = stream_recall_stop(stream->task, handler, context);
    /* The handler may have closed the stream. */
    if (!error && stream->task && (rate != stream->device.rate || frame != stream->device.frame))
        handler(&(DSPMessage){DSP_SIZED(DSPMessage), .kind = kdspGearMessage, .text = ""}, context);
    return error;
}
