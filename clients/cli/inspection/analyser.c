#include "analyser.h"

#include "audio/chain.h"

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
static Status patience_find(Bench *bench)
{
    DSPModule *module = NULL;
    DSPModuleInfo info = {DSP_SIZED(DSPModuleInfo)};
    DSPError error = kdspNoError;
    double declared = 0;
    for (size_t i = 0; !error; i++) {
        error = DSPGetIndexedModule(bench->task, i, &module);
        if (!error)
            error = DSPGetModuleInfo(module, &info);
        if (!error)
            declared += (double)info.latency + info.tail;
    }
    double margin = bench->rate / 4.0 + bench->rig->gear.frame;
    bench->longest =
        (size_t)fmin(LONGEST_SECONDS * bench->rate, (double)MOST_KEPT_SAMPLES / bench->outputs);
    bench->patience = (size_t)fmin(declared + margin, (double)bench->longest);
    return error == kdspNotFound ? STATUS_DONE : report_call(error);
}

static Status bench_wire(Bench *bench)
{
    const Rig *rig = bench->rig;
    DSPBuildResult built = {DSP_SIZED(DSPBuildResult)};
    Chain chain = chain_new(rig->device, NULL, rig->file);
    Layout layout = layout_none(bench->inputs);
    chain_from_fifo(&chain, bench->rate, &layout, bench->block, &bench->feed);
    chain_build_file(&chain, rig->file, &built);
    if (chain.status || !built.output)
        return chain.status;
    bench->outputs = chain.layout.channels;
    bench->task = chain.task;
    bench->latency = built.latency;
    return chain_into_fifo(&chain, kdspOutputPoint, bench->rate, bench->block, &bench->drain);
}

Status bench_open(Bench *bench, const Rig *rig)
{
    const DSPDeviceInfo *gear = &rig->gear;
    *bench = (Bench){.rig = rig,
                     .rate = gear->rate,
                     .inputs = gear->channels,
                     .block = (gear->rate / BLOCKS_A_SECOND / gear->frame + 1) * gear->frame,
                     .monitor = {.device = rig->device, .rate = gear->rate, .exact = true}};
    Status status = bench_wire(bench);
    if (status || !bench->outputs)
        return status;
    bench->input = calloc(bench->block * bench->inputs, sizeof(float));
    bench->output = calloc(bench->block * bench->outputs, sizeof(float));
    if (!bench->input || !bench->output)
        return report_error(STATUS_FAILED, "out of memory");
    return patience_find(bench);
}

void bench_close(Bench *bench)
{
    free(bench->input);
    free(bench->output);
}

Status bench_restart(Bench *bench)
{
    memset(bench->input, 0, bench->block * bench->inputs * sizeof(float));
    bench->monitor.ended = false;
    DSPError error = DSPSetTaskInactive(bench->task);
    if (!error)
        error = DSPFIFOReset(bench->feed);
    if (!error)
        error = DSPFIFOReset(bench->drain);
    if (!error)
        error = DSPSetTaskActive(bench->task);
    return report_call(error);
}

void bench_put(Bench *bench, size_t index, double value, uint32_t opposed)
{
    for (uint32_t channel = 0; channel < bench->inputs; channel++)
        bench->input[index * bench->inputs + channel] = (float)(channel & opposed ? -value : value);
}

/* Once a module has ended its task, nothing is read, and the output is silence. */
Status bench_step(Bench *bench)
{
    size_t channel_bytes = bench->block * sizeof(float);
    memset(bench->output, 0, channel_bytes * bench->outputs);
    if (bench->monitor.ended)
        return STATUS_DONE;
    DSPError error = DSPFIFOWrite(bench->feed, bench->input, channel_bytes * bench->inputs, NULL);
    if (!error)
        error = DSPStepFrames(bench->rig->device, bench->block / bench->rig->gear.frame);
    if (!error)
        error = DSPFIFORead(bench->drain, bench->output, channel_bytes * bench->outputs, NULL);
    /* If both tell of a fault, the message names the module. */
    Status status = monitor_poll(&bench->monitor, 0);
    return status ? status : report_call(error);
}
