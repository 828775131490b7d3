#include "builder.h"

#include <signal/fold.h>

#include <stdio.h>

#define STEP(CALL) STREAM_BUILDER_STEP(builder, CALL)

Layout stream_device_layout(const DSPDeviceInfo *device, bool of_input)
{
    return layout_of_device(of_input ? device->input_layout : device->layout, device->channels);
}

StreamBuilder stream_builder_new(DSPDevice *device, const char *name)
{
    StreamBuilder made = {.device = {DSP_SIZED(DSPDeviceInfo)}, .id_prefix = "rtm"};
    StreamBuilder *builder = &made;
    STEP(DSPUpdateCPUDeviceInfo(device, &made.device));
    STEP(StdSndGetStreamSections(device, &made.input_itb, &made.output_itb));
    STEP(DSPNewTask(device, name, &made.task));
    made.rate = made.device.rate;
    made.mix = stream_device_layout(&made.device, false);
    return made;
}

/* ---- Modules ---- */

typedef struct Added {
    DSPModule *module;
    DSPSection *input;
} Added;

/* Loads a module for the channels of the builder's layout. Its output becomes the end. */
static Added module_load(StreamBuilder *builder, const char *name, DSPModuleOptions options)
{
    Added added = {0};
    char id[kdspNameSize];
    if (builder->id_prefix) {
        snprintf(id, sizeof id, "%s-%s-%u", builder->id_prefix, name, ++builder->modules);
        options.id = id;
    }
    options.size = sizeof options;
    options.channels = builder->layout.channels;
    STEP(DSPLoadModule(builder->task, name, &options, &added.module));
    STEP(DSPGetSection(added.module, "in", &added.input));
    STEP(DSPGetSection(added.module, "out", &builder->end));
    return added;
}

/* The same, and connects the old end to it, if there is one. */
static Added module_append(StreamBuilder *builder, const char *name, DSPModuleOptions options)
{
    DSPSection *from = builder->end;
    Added added = module_load(builder, name, options);
    if (from)
        STEP(DSPConnectSections(from, added.input, kdspDirectConnection));
    return added;
}

/* ---- FIFOs ---- */

static Added converter_append(StreamBuilder *builder, FifoFormat format, bool fills_fifo)
{
    char values[64];
    const char *side = fills_fifo ? "to" : "from";
    DSPModuleOptions options = {.parameters = values};
    if (builder->rate != builder->device.rate) {
        options.scale = builder->device.frame;
        options.rate = builder->rate;
    }
    if (format.adapter == ADAPTER_FORMAT) {
        snprintf(values, sizeof values, "{\"%s\": \"%s\", \"fifo_rate\": %u}", side,
                 sample_format_names[format.samples], format.rate);
        return module_append(builder, fills_fifo ? "convert_out" : "convert", options);
    }
    snprintf(values, sizeof values, "{\"%s\": %u%s}", side, format.rate,
             format.adapter == ADAPTER_RATE ? ", \"trim\": true" : "");
    return module_append(builder, fills_fifo ? "resample_to" : "resample", options);
}

static Adapter adapter_append(StreamBuilder *builder, FifoFormat format, bool fills_fifo)
{
    bool passes = format.adapter == ADAPTER_RATE && format.rate == builder->rate;
    Added added = passes ? module_append(builder, "pass", (DSPModuleOptions){0})
                         : converter_append(builder, format, fills_fifo);
    size_t sample_bytes =
        format.adapter == ADAPTER_FORMAT ? sample_size(format.samples) : sizeof(float);
    size_t bytes = builder->layout.channels * sample_bytes;
    return (Adapter){.module = added.module,
                     .section = fills_fifo ? builder->end : added.input,
                     .layout = builder->layout,
                     .sample_bytes = sample_bytes,
                     .grain = bytes % 4 == 0   ? 1
                              : bytes % 2 == 0 ? 2
                                               : 4};
}

Adapter stream_builder_from_fifo(StreamBuilder *builder, FifoFormat format, const Layout *layout)
{
    builder->layout = *layout;
    return adapter_append(builder, format, false);
}

Adapter stream_builder_into_fifo(StreamBuilder *builder, FifoFormat format)
{
    return adapter_append(builder, format, true);
}

/* A converter's samples do not come evenly, so its FIFO has room for its largest block besides. In
 * whole grains, no sample is split where the ring wraps. */
DSPFIFO *stream_builder_add_fifo(StreamBuilder *builder, const Adapter *adapter, size_t length)
{
    DSPFIFO *fifo = NULL;
    DSPSectionInfo info = {DSP_SIZED(DSPSectionInfo)};
    STEP(DSPGetSectionInfo(adapter->section, &info));
    if (info.kind == kdspInputFIFOSection || info.kind == kdspOutputFIFOSection)
        length += info.length * DSPDataTypeSize(info.type) / adapter->sample_bytes;
    length -= length % adapter->grain;
    STEP(DSPNewFIFO(adapter->section, length * adapter->layout.channels * adapter->sample_bytes,
                    &fifo));
    return fifo;
}

/* ---- The signal ---- */

void stream_builder_from_itb(StreamBuilder *builder, DSPSection *itb)
{
    builder->end = itb;
    builder->layout = stream_device_layout(&builder->device, itb != builder->output_itb);
}

void stream_builder_fold(StreamBuilder *builder, const Layout *layout)
{
    if (!builder->error && !fold_is_needless(&builder->layout, layout)) {
        FoldValues values = fold_values(&builder->layout, layout);
        module_append(builder, "mixer", (DSPModuleOptions){.parameters = values.text});
    }
    builder->layout = *layout;
}

void stream_builder_widen(StreamBuilder *builder, uint32_t channels)
{
    Layout by_number = layout_none(channels);
    stream_builder_fold(builder, &by_number);
}

/* Appends a `pass` that takes the first channels of `signal`, and gives its input. */
static DSPSection *pass_append(StreamBuilder *builder, DSPSection *signal)
{
    DSPSection *input = module_load(builder, "pass", (DSPModuleOptions){0}).input;
    STEP(DSPConnectChannels(signal, 0, input, 0, builder->layout.channels, kdspDirectConnection));
    return input;
}

void stream_builder_keep_channels(StreamBuilder *builder, uint32_t channels)
{
    if (builder->error || builder->layout.channels <= channels)
        return;
    builder->layout = layout_resize(&builder->layout, channels);
    pass_append(builder, builder->end);
}

void stream_builder_add_signal(StreamBuilder *builder, DSPSection *signal)
{
    DSPSection *from = builder->end;
    DSPSection *sum = pass_append(builder, signal);
    STEP(DSPConnectSections(from, sum, kdspDirectConnection));
}

DSPBuildResult stream_builder_add_file(StreamBuilder *builder, const DSPTaskFile *file,
                                       const Layout *target)
{
    DSPBuildOptions odd_rate = {DSP_SIZED(DSPBuildOptions), .scale = builder->device.frame,
                                .rate = builder->rate};
    const DSPBuildOptions *options = builder->rate == builder->device.rate ? NULL : &odd_rate;
    DSPBuildResult built = {DSP_SIZED(DSPBuildResult)};
    DSPSectionInfo output = {DSP_SIZED(DSPSectionInfo)};
    if (STEP(DSPBuildTaskFile(builder->task, file, builder->end, options, &built)) ||
        !built.output || STEP(DSPGetSectionInfo(built.output, &output)))
        return built;
    builder->end = built.output;
    builder->layout = layout_after_task(&builder->layout, output.channels, target);
    return built;
}

void stream_builder_into_mix(StreamBuilder *builder)
{
    stream_builder_fold(builder, &builder->mix);
    STEP(DSPConnectSections(builder->end, builder->output_itb, kdspDirectConnection));
}

/* ---- The task ---- */

void stream_builder_let_spread(StreamBuilder *builder, uint32_t split)
{
    DSPPlacement placement = {DSP_SIZED(DSPPlacement), .anywhere = true, .split = split};
    STEP(DSPSetTaskPlacement(builder->task, &placement));
}

DSPError stream_builder_insert(StreamBuilder *builder, DSPPatchPoint point)
{
    return STEP(StdSndInsertTask(builder->task, point));
}
