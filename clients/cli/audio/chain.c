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
    CHAIN_CALL(&chain, StdSndGetStreamSections(device, &chain.input_itb, &chain.output_itb));
    CHAIN_CALL(&chain, DSPNewTask(device, file ? info.name : name, &chain.task));
    return chain;
}

/* Appends a `pass` module, and gives its input for the caller to connect. */
static DSPSection *chain_add_pass(Chain *chain, uint32_t channels)
{
    char id[32];
    snprintf(id, sizeof id, "rtm-pass-%u", ++chain->passes);
    DSPModuleOptions options = {DSP_SIZED(DSPModuleOptions), .id = id, .channels = channels};
    DSPModule *module = NULL;
    DSPSection *input = NULL;
    CHAIN_CALL(chain, DSPLoadModule(chain->task, "pass", &options, &module));
    CHAIN_CALL(chain, DSPGetSection(module, "in", &input));
    CHAIN_CALL(chain, DSPGetSection(module, "out", &chain->end));
    chain->channels = channels;
    return input;
}

void chain_from_fifo(Chain *chain, uint32_t rate, uint32_t channels, size_t length, DSPFIFO **fifo)
{
    DSPSection *input = chain_add_pass(chain, channels);
    CHAIN_CALL(chain, DSPNewFIFO(input, length * channels * sizeof(float), fifo));
    chain->rate = rate;
}

void chain_from_itb(Chain *chain, DSPSection *itb)
{
    chain->end = itb;
    chain->rate = chain->device.rate;
    chain->channels = chain->device.channels;
}

void chain_to_rate(Chain *chain, uint32_t rate, const char *what, const char *remedy)
{
    if (!chain->status && chain->rate != rate)
        chain->status = report_error(STATUS_BAD_INPUT,
                                     "%s is at %u Hz, and rtm cannot resample it to %u Hz; %s",
                                     what, chain->rate, rate, remedy);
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

void chain_through_file(Chain *chain, const DSPTaskFile *file)
{
    DSPBuildResult built = {DSP_SIZED(DSPBuildResult)};
    DSPSectionInfo output = {DSP_SIZED(DSPSectionInfo)};
    if (!file)
        return;
    CHAIN_CALL(chain, DSPBuildTaskFile(chain->task, file, chain->end, NULL, &built));
    if (!chain->status && !built.output)
        chain->status = report_error(STATUS_BAD_INPUT, "--task needs a task that has an output");
    CHAIN_CALL(chain, DSPGetSectionInfo(built.output, &output));
    chain->end = built.output;
    chain->channels = output.channels;
    chain->latency += built.latency;
}

Status chain_into_mix(Chain *chain)
{
    chain_to_channels(chain, chain->device.channels);
    CHAIN_CALL(chain, DSPConnectSections(chain->end, chain->output_itb, kdspDirectConnection));
    CHAIN_CALL(chain, StdSndInsertTask(chain->task, kdspPlayPoint));
    return chain->status;
}

Status chain_into_fifo(Chain *chain, DSPPatchPoint point, size_t length, DSPFIFO **fifo)
{
    DSPSection *from = chain->end;
    DSPSection *to = chain_add_pass(chain, chain->channels);
    CHAIN_CALL(chain, DSPConnectSections(from, to, kdspDirectConnection));
    CHAIN_CALL(chain, DSPNewFIFO(chain->end, length * chain->channels * sizeof(float), fifo));
    CHAIN_CALL(chain, StdSndInsertTask(chain->task, point));
    return chain->status;
}
