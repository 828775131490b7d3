#include "analyser.h"

#include <stream/builder.h>

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    BLOCKS_A_SECOND = 16,
    LONGEST_SECONDS = 60,
    MOST_KEPT_SAMPLES = 1 << 25, /* of all channels together */
};

/* The modules in a loop delay its echoes even if they are not on the way from `in` to `out`, so
 * all of them count. The quarter of a second is for delays that nothing declares. */
static Status patience_find(Analyser *analyser)
{
    DSPModule *module = NULL;
    DSPModuleInfo info = {DSP_SIZED(DSPModuleInfo)};
    DSPError error = kdspNoError;
    double declared = 0;
    for (size_t i = 0; !error; i++) {
        error = DSPGetIndexedModule(analyser->monitor.task, i, &module);
        if (!error)
            error = DSPGetModuleInfo(module, &info);
        if (!error)
            declared += (double)info.latency + info.tail;
    }
    double margin = analyser->rate / 4.0 + analyser->trial->gear.frame;
    analyser->longest = (size_t)fmin(LONGEST_SECONDS * analyser->rate,
                                     (double)MOST_KEPT_SAMPLES / analyser->outputs);
    analyser->patience = (size_t)fmin(declared + margin, (double)analyser->longest);
    return error == kdspNotFound ? STATUS_DONE : report_call(error);
}

static Status analyser_wire(Analyser *analyser)
{
    const Trial *trial = analyser->trial;
    const Layout layout = layout_none(analyser->inputs);
    const FifoFormat format = {.rate = analyser->rate};
    StreamBuilder builder = stream_builder_new(trial->device, trial->task.name);
    Adapter input = stream_builder_from_fifo(&builder, format, &layout);
    analyser->feed = stream_builder_add_fifo(&builder, &input, analyser->block);
    DSPBuildResult built = stream_builder_add_file(&builder, trial->file, &builder.mix);
    if (builder.error || !built.output)
        return report_call(builder.error);
    Adapter output = stream_builder_into_fifo(&builder, format);
    analyser->drain = stream_builder_add_fifo(&builder, &output, analyser->block);
    analyser->outputs = output.layout.channels;
    analyser->monitor.task = builder.task;
    analyser->latency = built.latency;
    return report_call(stream_builder_insert(&builder, kdspOutputPoint));
}

Status analyser_open(Analyser *analyser, const Trial *trial)
{
    const DSPDeviceInfo *gear = &trial->gear;
    *analyser = (Analyser){.trial = trial,
                           .rate = gear->rate,
                           .inputs = gear->channels,
                           .block = (gear->rate / BLOCKS_A_SECOND / gear->frame + 1) * gear->frame,
                           .monitor = {.device = trial->device, .rate = gear->rate, .exact = true}};
    Status status = analyser_wire(analyser);
    if (status || !analyser->outputs)
        return status;
    analyser->input = memory_require(calloc(analyser->block * analyser->inputs, sizeof(float)));
    analyser->output = memory_require(calloc(analyser->block * analyser->outputs, sizeof(float)));
    return patience_find(analyser);
}

void analyser_close(Analyser *analyser)
{
    free(analyser->input);
    free(analyser->output);
}

Status analyser_restart(Analyser *analyser)
{
    memset(analyser->input, 0, analyser->block * analyser->inputs * sizeof(float));
    analyser->monitor.ended = false;
    DSPError error = DSPSetTaskInactive(analyser->monitor.task);
    if (!error)
        error = DSPFIFOReset(analyser->feed);
    if (!error)
        error = DSPFIFOReset(analyser->drain);
    if (!error)
        error = DSPSetTaskActive(analyser->monitor.task);
    return report_call(error);
}

void analyser_put(Analyser *analyser, size_t index, double value, uint32_t opposed)
{
    for (uint32_t channel = 0; channel < analyser->inputs; channel++)
        analyser->input[index * analyser->inputs + channel] =
            (float)(channel & opposed ? -value : value);
}

/* Once a module has ended its task, nothing is read, and the output is silence. */
Status analyser_step(Analyser *analyser)
{
    size_t channel_bytes = analyser->block * sizeof(float);
    memset(analyser->output, 0, channel_bytes * analyser->outputs);
    if (analyser->monitor.ended)
        return STATUS_DONE;
    DSPError error =
        DSPFIFOWrite(analyser->feed, analyser->input, channel_bytes * analyser->inputs, NULL);
    if (!error)
        error =
            DSPStepFrames(analyser->trial->device, analyser->block / analyser->trial->gear.frame);
    if (!error)
        error =
            DSPFIFORead(analyser->drain, analyser->output, channel_bytes * analyser->outputs, NULL);
    /* If both tell of a fault, the message names the module. */
    Status status = monitor_poll(&analyser->monitor, 0);
    return status ? status : report_call(error);
}
