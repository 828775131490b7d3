#include "chain.h"

#include <signal/fold.h>

#include <stdio.h>

#define CHAIN_CALL(CHAIN, CALL) \
    ((CHAIN)->status = (CHAIN)->status ? (CHAIN)->status : report_call(CALL))

Chain chain_new(DSPDevice *device, const char *name, const DSPTaskFile *file)
{
    Chain chain = {.device = {DSP_SIZED(DSPDeviceInfo)}};
    DSPTaskFileInfo info = {DSP_SIZED(DSPTaskFileInfo)};
    if (file)
        CHAIN_CALL(&chain, DSPGetTaskFileInfo(file, &info));
    CHAIN_CALL(&chain, DSPUpdateCPUDeviceInfo(device, &chain.device));
    chain.rate = chain.device.rate;
    chain.mix = layout_of_device(chain.device.layout, chain.device.channels);
    CHAIN_CALL(&chain, StdSndGetStreamSections(device, &chain.input_itb, &chain.output_itb));
    CHAIN_CALL(&chain, DSPNewTask(device, file ? info.name : name, &chain.task));
    return chain;
}

/* Appends a module, and gives its input for the caller to connect. The caller sets the layout. */
static DSPSection *chain_add(Chain *chain, const char *name, DSPModuleOptions options)
{
    char id[32];
    snprintf(id, sizeof id, "rtm-%s-%u", name, ++chain->modules);
    options.size = sizeof options;
    options.id = id;
    DSPSection *input = NULL;
    CHAIN_CALL(chain, DSPLoadModule(chain->task, name, &options, &chain->last));
    CHAIN_CALL(chain, DSPGetSection(chain->last, "in", &input));
    CHAIN_CALL(chain, DSPGetSection(chain->last, "out", &chain->end));
    return input;
}

static DSPSection *chain_add_pass(Chain *chain, uint32_t channels)
{
    return chain_add(chain, "pass", (DSPModuleOptions){.channels = channels});
}

/* Appends the module that stands between the chain and a FIFO at `rate`. A converter is trimmed, so
 * it adds no delay. */
static DSPSection *chain_add_port(Chain *chain, const char *converter, const char *parameter,
                                  uint32_t rate, uint32_t channels)
{
    if (rate == chain->rate)
        return chain_add_pass(chain, channels);
    char parameters[64];
    snprintf(parameters, sizeof parameters, "{\"%s\": %u, \"trim\": true}", parameter, rate);
    DSPModuleOptions options = {.channels = channels, .parameters = parameters};
    if (chain->rate != chain->device.rate) {
        options.scale = chain->device.frame;
        options.rate = chain->rate;
    }
    return chain_add(chain, converter, options);
}

/* A converter's samples do not come evenly, so its FIFO has room for its largest block besides. */
static void chain_new_fifo(Chain *chain, DSPSection *section, uint64_t length, DSPFIFO **fifo)
{
    DSPSectionInfo info = {DSP_SIZED(DSPSectionInfo)};
    CHAIN_CALL(chain, DSPGetSectionInfo(section, &info));
    if (info.kind == kdspInputFIFOSection || info.kind == kdspOutputFIFOSection)
        length += info.length;
    CHAIN_CALL(chain, DSPNewFIFO(section, length * chain->layout.channels * sizeof(float), fifo));
}

void chain_from_fifo(Chain *chain, uint32_t rate, const Layout *layout, size_t length,
                     DSPFIFO **fifo)
{
    chain->layout = *layout;
    DSPSection *port = chain_add_port(chain, "resample", "from", rate, layout->channels);
    chain_new_fifo(chain, port, length, fifo);
}

void chain_from_itb(Chain *chain, DSPSection *itb)
{
    chain->end = itb;
    chain->layout = itb == chain->output_itb
                        ? chain->mix
                        : layout_of_device(chain->device.input_layout, chain->device.channels);
}

void chain_fold(Chain *chain, const Layout *layout)
{
    DSPSection *from = chain->end;
    if (!chain->status && !fold_is_needless(&chain->layout, layout)) {
        FoldValues values = fold_values(&chain->layout, layout);
        DSPModuleOptions options = {.channels = chain->layout.channels, .parameters = values.text};
        DSPSection *to = chain_add(chain, "mixer", options);
        CHAIN_CALL(chain, DSPConnectSections(from, to, kdspDirectConnection));
    }
    chain->layout = *layout;
}

void chain_widen(Chain *chain, uint32_t channels)
{
    Layout by_number = layout_none(channels);
    chain_fold(chain, &by_number);
}

void chain_keep_channels(Chain *chain, uint32_t channels)
{
    DSPSection *from = chain->end;
    if (chain->status || chain->layout.channels <= channels)
        return;
    DSPSection *to = chain_add_pass(chain, channels);
    CHAIN_CALL(chain, DSPConnectChannels(from, 0, to, 0, channels, kdspDirectConnection));
    chain->layout = layout_resize(&chain->layout, channels);
}

void chain_add_signal(Chain *chain, DSPSection *signal)
{
    uint32_t channels = chain->layout.channels;
    DSPSection *from = chain->end;
    DSPSection *to = chain_add_pass(chain, channels);
    CHAIN_CALL(chain, DSPConnectChannels(signal, 0, to, 0, channels, kdspDirectConnection));
    CHAIN_CALL(chain, DSPConnectSections(from, to, kdspDirectConnection));
}

/* A failure leaves the chain as it was, and is not reported. */
static DSPError file_try(Chain *chain, const DSPTaskFile *file, DSPBuildResult *built)
{
    DSPBuildOptions odd_rate = {DSP_SIZED(DSPBuildOptions), .scale = chain->device.frame,
                                .rate = chain->rate};
    const DSPBuildOptions *options = chain->rate == chain->device.rate ? NULL : &odd_rate;
    DSPSectionInfo output = {DSP_SIZED(DSPSectionInfo)};
    DSPError error = DSPBuildTaskFile(chain->task, file, chain->end, options, built);
    if (!error && built->output)
        error = DSPGetSectionInfo(built->output, &output);
    if (error)
        return error;
    chain->end = built->output;
    chain->layout = layout_after_task(&chain->layout, output.channels, &chain->mix);
    chain->latency += built->latency;
    return kdspNoError;
}

void chain_build_file(Chain *chain, const DSPTaskFile *file, DSPBuildResult *built)
{
    CHAIN_CALL(chain, file_try(chain, file, built));
}

static void chain_need_end(Chain *chain)
{
    if (!chain->status && !chain->end)
        chain->status = report_error(STATUS_BAD_INPUT, "--task needs a task that has an output");
}

void chain_through_file(Chain *chain, const DSPTaskFile *file)
{
    DSPBuildResult built = {DSP_SIZED(DSPBuildResult)};
    if (file)
        chain_build_file(chain, file, &built);
    chain_need_end(chain);
}

/* Only building a file tells which channels its wires, values and plugins ask for. */
void chain_play_through_file(Chain *chain, const DSPTaskFile *file)
{
    Chain unfolded = *chain;
    DSPBuildResult built = {DSP_SIZED(DSPBuildResult)};
    chain_fold(chain, &chain->mix);
    if (chain->status || !file)
        return;
    DSPError error = file_try(chain, file, &built);
    if (status_of_error(error) != STATUS_BAD_INPUT ||
        unfolded.layout.channels == chain->mix.channels) {
        CHAIN_CALL(chain, error);
        chain_need_end(chain);
        return;
    }
    CHAIN_CALL(&unfolded, DSPUnloadModule(chain->last));
    *chain = unfolded;
    Layout sorted = layout_sort(&chain->layout);
    chain_fold(chain, &sorted);
    chain_through_file(chain, file);
}

void chain_let_spread(Chain *chain, uint32_t split)
{
    DSPPlacement placement = {DSP_SIZED(DSPPlacement), .anywhere = true, .split = split};
    CHAIN_CALL(chain, DSPSetTaskPlacement(chain->task, &placement));
}

Status chain_into_mix(Chain *chain)
{
    chain_fold(chain, &chain->mix);
    CHAIN_CALL(chain, DSPConnectSections(chain->end, chain->output_itb, kdspDirectConnection));
    CHAIN_CALL(chain, StdSndInsertTask(chain->task, kdspPlayPoint));
    return chain->status;
}

Status chain_into_fifo(Chain *chain, DSPPatchPoint point, uint32_t rate, size_t length,
                       DSPFIFO **fifo)
{
    DSPSection *from = chain->end;
    DSPSection *to = chain_add_port(chain, "resample_to", "to", rate, chain->layout.channels);
    CHAIN_CALL(chain, DSPConnectSections(from, to, kdspDirectConnection));
    chain_new_fifo(chain, chain->end, length, fifo);
    CHAIN_CALL(chain, StdSndInsertTask(chain->task, point));
    return chain->status;
}
