#include "stream.h"

#include "format.h"

#include <signal/fold.h>

#include <math.h>
#include <stdio.h>

/* After an error the later steps do nothing. */
typedef struct Builder {
    DSPError error;
    DSPDeviceInfo device;
    const StreamShape *shape;
    Stream *stream;
    DSPSection *end; /* of what has been built */
    Layout layout;   /* there */
    unsigned modules;
} Builder;

#define STEP(BUILDER, CALL) ((BUILDER)->error = (BUILDER)->error ? (BUILDER)->error : (CALL))

size_t stream_sample_bytes(const StreamShape *shape)
{
    return shape->layout.channels * format_bytes(shape->format);
}

Layout stream_device_layout(const DSPDeviceInfo *device, bool records)
{
    return layout_of_device(records ? device->input_layout : device->layout, device->channels);
}

static uint32_t at_own_rate(const Builder *builder, uint32_t samples)
{
    return (uint32_t)ceil((double)samples * builder->shape->rate / builder->device.rate);
}

/* Gives the module. Its input is `*in`, and is connected to the end if there is one. */
static DSPModule *append(Builder *builder, const char *use, const char *values, DSPSection **in)
{
    char id[32];
    snprintf(id, sizeof id, "alsa-%s-%u", use, ++builder->modules);
    DSPModuleOptions options = {DSP_SIZED(DSPModuleOptions), .id = id, .parameters = values,
                                .channels = builder->layout.channels};
    DSPModule *module = NULL;
    STEP(builder, DSPLoadModule(builder->stream->task, use, &options, &module));
    STEP(builder, DSPGetSection(module, "in", in));
    if (builder->end)
        STEP(builder, DSPConnectSections(builder->end, *in, kdspDirectConnection));
    STEP(builder, DSPGetSection(module, "out", &builder->end));
    return module;
}

static void append_fold(Builder *builder, const Layout *to)
{
    DSPSection *in = NULL;
    if (!fold_is_needless(&builder->layout, to))
        append(builder, "mixer", fold_values(&builder->layout, to).text, &in);
    builder->layout = *to;
}

static bool is_fault_of_file(DSPError error)
{
    return error && error != kdspDaemonLost && error != kdspNotEnoughGPB &&
           error != kdspNotEnoughMemory && error != kdspLimitReached && error != kdspSystemError;
}

/* What the file gives out is on its way to `target`. */
static void append_file(Builder *builder, const Layout *target)
{
    DSPBuildResult built = {DSP_SIZED(DSPBuildResult)};
    DSPSectionInfo output = {DSP_SIZED(DSPSectionInfo), .channels = builder->layout.channels};
    if (!builder->shape->file || builder->error)
        return;
    STEP(builder,
         DSPBuildTaskFile(builder->stream->task, builder->shape->file, builder->end, NULL, &built));
    builder->stream->file_failed = is_fault_of_file(builder->error);
    /* A file that only listens leaves the signal as it was. */
    if (built.output) {
        STEP(builder, DSPGetSectionInfo(built.output, &output));
        builder->end = built.output;
        builder->layout = layout_after_task(&builder->layout, output.channels, target);
        builder->stream->flush = at_own_rate(builder, built.latency);
        builder->stream->latency += builder->stream->flush;
    }
}

/* Gives the section that the FIFO is for. */
static DSPSection *append_converter(Builder *builder)
{
    const StreamShape *shape = builder->shape;
    char values[64];
    DSPSection *in = NULL;
    DSPModuleInfo info = {DSP_SIZED(DSPModuleInfo)};
    snprintf(values, sizeof values, "{\"%s\": \"%s\", \"fifo_rate\": %u}",
             shape->records ? "to" : "from", format_name(shape->format), shape->rate);
    DSPModule *module =
        shape->is_bare ? append(builder, "pass", NULL, &in)
                       : append(builder, shape->records ? "convert_out" : "convert", values, &in);
    STEP(builder, DSPGetModuleInfo(module, &info));
    builder->stream->latency += shape->records ? info.latency : at_own_rate(builder, info.latency);
    return shape->records ? builder->end : in;
}

/* It holds whole grains, so that no sample is split where the ring wraps. */
static void attach_fifo(Builder *builder, DSPSection *section)
{
    Stream *stream = builder->stream;
    DSPSectionInfo info = {DSP_SIZED(DSPSectionInfo)};
    STEP(builder, DSPGetSectionInfo(section, &info));
    size_t bytes = stream->layout.channels * format_bytes(builder->shape->format);
    size_t block = info.length * DSPDataTypeSize(info.type) / format_bytes(builder->shape->format);
    stream->grain = bytes % 4 == 0 ? 1 : bytes % 2 == 0 ? 2 : 4;
    size_t grains = (builder->shape->buffer + stream->flush + block) / stream->grain + 2;
    STEP(builder, DSPNewFIFO(section, grains * stream->grain * bytes, &stream->fifo));
}

static void build_player(Builder *builder, DSPSection *mix)
{
    const StreamShape *shape = builder->shape;
    Layout of_mix = stream_device_layout(&builder->device, false);
    Layout for_file = shape->file_is_first ? layout_sort(&shape->layout) : of_mix;
    builder->layout = builder->stream->layout = shape->is_bare ? for_file : shape->layout;
    DSPSection *port = append_converter(builder);
    append_fold(builder, &for_file);
    append_file(builder, &of_mix);
    append_fold(builder, &of_mix);
    STEP(builder, DSPConnectSections(builder->end, mix, kdspDirectConnection));
    attach_fifo(builder, port);
}

static void build_recorder(Builder *builder, DSPSection *input)
{
    const StreamShape *shape = builder->shape;
    builder->end = input;
    builder->layout = stream_device_layout(&builder->device, true);
    append_file(builder, &shape->layout);
    if (!shape->is_bare)
        append_fold(builder, &shape->layout);
    builder->stream->layout = builder->layout;
    attach_fifo(builder, append_converter(builder));
}

DSPError stream_open(Stream *stream, DSPDevice *device, const StreamShape *shape)
{
    Builder builder = {.device = {DSP_SIZED(DSPDeviceInfo)}, .shape = shape, .stream = stream};
    DSPSection *input = NULL;
    DSPSection *mix = NULL;
    *stream = (Stream){0};
    STEP(&builder, DSPUpdateCPUDeviceInfo(device, &builder.device));
    STEP(&builder, StdSndGetStreamSections(device, &input, &mix));
    STEP(&builder, DSPNewTask(device, shape->name, &stream->task));
    if (builder.error)
        return builder.error;
    if (shape->records)
        build_recorder(&builder, input);
    else
        build_player(&builder, mix);
    return STEP(&builder,
                StdSndInsertTask(stream->task, shape->records ? kdspRecordPoint : kdspPlayPoint));
}

void stream_close(Stream *stream)
{
    if (stream->task)
        DSPDisposeTask(stream->task);
    if (stream->fifo)
        DSPDisposeFIFO(stream->fifo);
    *stream = (Stream){0};
}
