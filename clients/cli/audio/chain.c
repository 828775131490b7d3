#include "chain.h"

#include <stdio.h>

#define CHAIN_CALL(CHAIN, CALL) \
    ((CHAIN)->status = (CHAIN)->status ? (CHAIN)->status : report_call(CALL))

/* In the usual order of a sound file's channels. */
enum {
    CENTRE_CHANNEL = 2,
    BASS_CHANNEL = 3,
};

Chain chain_new(DSPDevice *device, const char *name, const DSPTaskFile *file)
{
    Chain chain = {.device = {DSP_SIZED(DSPDeviceInfo)}};
    DSPTaskFileInfo info = {DSP_SIZED(DSPTaskFileInfo)};
    if (file)
        CHAIN_CALL(&chain, DSPGetTaskFileInfo(file, &info));
    CHAIN_CALL(&chain, DSPUpdateCPUDeviceInfo(device, &chain.device));
    chain.rate = chain.device.rate;
    CHAIN_CALL(&chain, StdSndGetStreamSections(device, &chain.input_itb, &chain.output_itb));
    CHAIN_CALL(&chain, DSPNewTask(device, file ? info.name : name, &chain.task));
    return chain;
}

/* Appends a module, and gives its input for the caller to connect. */
static DSPSection *chain_add(Chain *chain, const char *name, DSPModuleOptions options)
{
    char id[32];
    snprintf(id, sizeof id, "rtm-%s-%u", name, ++chain->modules);
    options.size = sizeof options;
    options.id = id;
    DSPModule *module = NULL;
    DSPSection *input = NULL;
    CHAIN_CALL(chain, DSPLoadModule(chain->task, name, &options, &module));
    CHAIN_CALL(chain, DSPGetSection(module, "in", &input));
    CHAIN_CALL(chain, DSPGetSection(module, "out", &chain->end));
    chain->channels = options.channels;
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
    CHAIN_CALL(chain, DSPNewFIFO(section, length * chain->channels * sizeof(float), fifo));
}

void chain_from_fifo(Chain *chain, uint32_t rate, uint32_t channels, size_t length, DSPFIFO **fifo)
{
    chain_new_fifo(chain, chain_add_port(chain, "resample", "from", rate, channels), length, fifo);
}

void chain_from_itb(Chain *chain, DSPSection *itb)
{
    chain->end = itb;
    chain->channels = chain->device.channels;
}

static void chain_join(Chain *chain, DSPSection *from, uint32_t from_channel, DSPSection *to,
                       uint32_t to_channel)
{
    CHAIN_CALL(chain,
               DSPConnectChannels(from, from_channel, to, to_channel, 1, kdspDirectConnection));
}

/* Folded into stereo, the centre and bass channels of surround sound belong to neither side. */
static bool channel_is_central(uint32_t channel, uint32_t from_count, uint32_t to_count)
{
    if (to_count != 2 || from_count == 4 || from_count > 8)
        return false;
    return channel == CENTRE_CHANNEL || (channel == BASS_CHANNEL && from_count >= 6);
}

void chain_to_channels(Chain *chain, uint32_t channels)
{
    DSPSection *from = chain->end;
    uint32_t count = chain->channels;
    if (chain->status || count == channels)
        return;
    DSPSection *to = chain_add_pass(chain, channels);
    uint32_t next = 0;
    for (uint32_t channel = 0; channel < count; channel++) {
        bool everywhere = count == 1 || channel_is_central(channel, count, channels);
        for (uint32_t target = 0; everywhere && target < channels; target++)
            chain_join(chain, from, channel, to, target);
        if (!everywhere)
            chain_join(chain, from, channel, to, next++ % channels);
    }
}

void chain_keep_channels(Chain *chain, uint32_t channels)
{
    DSPSection *from = chain->end;
    if (chain->status || chain->channels <= channels)
        return;
    DSPSection *to = chain_add_pass(chain, channels);
    CHAIN_CALL(chain, DSPConnectChannels(from, 0, to, 0, channels, kdspDirectConnection));
}

void chain_add_signal(Chain *chain, DSPSection *signal)
{
    DSPSection *from = chain->end;
    DSPSection *to = chain_add_pass(chain, chain->channels);
    CHAIN_CALL(chain, DSPConnectChannels(signal, 0, to, 0, chain->channels, kdspDirectConnection));
    CHAIN_CALL(chain, DSPConnectSections(from, to, kdspDirectConnection));
}

void chain_build_file(Chain *chain, const DSPTaskFile *file, DSPBuildResult *built)
{
    DSPBuildOptions odd_rate = {DSP_SIZED(DSPBuildOptions), .scale = chain->device.frame,
                                .rate = chain->rate};
    const DSPBuildOptions *options = chain->rate == chain->device.rate ? NULL : &odd_rate;
    DSPSectionInfo output = {DSP_SIZED(DSPSectionInfo)};
    CHAIN_CALL(chain, DSPBuildTaskFile(chain->task, file, chain->end, options, built));
    if (built->output)
        CHAIN_CALL(chain, DSPGetSectionInfo(built->output, &output));
    chain->end = built->output;
    chain->channels = output.channels;
    chain->latency += built->latency;
}

void chain_through_file(Chain *chain, const DSPTaskFile *file)
{
    DSPBuildResult built = {DSP_SIZED(DSPBuildResult)};
    if (!file)
        return;
    chain_build_file(chain, file, &built);
    if (!chain->status && !built.output)
        chain->status = report_error(STATUS_BAD_INPUT, "--task needs a task that has an output");
}

void chain_let_spread(Chain *chain, uint32_t split)
{
    DSPPlacement placement = {DSP_SIZED(DSPPlacement), .anywhere = true, .split = split};
    CHAIN_CALL(chain, DSPSetTaskPlacement(chain->task, &placement));
}

Status chain_into_mix(Chain *chain)
{
    chain_to_channels(chain, chain->device.channels);
    CHAIN_CALL(chain, DSPConnectSections(chain->end, chain->output_itb, kdspDirectConnection));
    CHAIN_CALL(chain, StdSndInsertTask(chain->task, kdspPlayPoint));
    return chain->status;
}

Status chain_into_fifo(Chain *chain, DSPPatchPoint point, uint32_t rate, size_t length,
                       DSPFIFO **fifo)
{
    DSPSection *from = chain->end;
    DSPSection *to = chain_add_port(chain, "resample_to", "to", rate, chain->channels);
    CHAIN_CALL(chain, DSPConnectSections(from, to, kdspDirectConnection));
    chain_new_fifo(chain, chain->end, length, fifo);
    CHAIN_CALL(chain, StdSndInsertTask(chain->task, point));
    return chain->status;
}
