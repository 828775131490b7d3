/* Short ways to build a task, which this example shares with the telephone and the synthesizer.
 * Whatever fails ends the program, with rtm's own words for it. */
#ifndef EXAMPLES_WIRING_H
#define EXAMPLES_WIRING_H

#include <rtm/rtm.h>

#include <err.h>

static inline void check(DSPError error)
{
    if (error)
        errx(1, "%s", DSPGetLastError());
}

/* One channel. A `rate` of 0 is the device's. */
static inline DSPModule *load(DSPTask *task, const char *name, double rate, const char *parameters)
{
    DSPModuleOptions options = {DSP_SIZED(DSPModuleOptions), .channels = 1, .rate = rate,
                                .parameters = parameters};
    DSPModule *module;
    check(DSPLoadModule(task, name, &options, &module));
    return module;
}

static inline DSPSection *section(DSPModule *module, const char *name)
{
    DSPSection *found;
    check(DSPGetSection(module, name, &found));
    return found;
}

static inline void join(DSPModule *from, DSPModule *to)
{
    check(DSPConnectSections(section(from, "out"), section(to, "in"), kdspDirectConnection));
}

/* Adds the module's one channel to every channel of the mix. */
static inline void join_to_mix(DSPDevice *device, DSPModule *module)
{
    DSPDeviceInfo info = {DSP_SIZED(DSPDeviceInfo)};
    DSPSection *mix;
    check(DSPUpdateCPUDeviceInfo(device, &info));
    check(StdSndGetStreamSections(device, NULL, &mix));
    for (uint32_t channel = 0; channel < info.channels; channel++)
        check(DSPConnectChannels(section(module, "out"), 0, mix, channel, 1, kdspDirectConnection));
}

/* Feeds the first channel of the sound input to the first channel of the module. */
static inline void join_from_input(DSPDevice *device, DSPModule *module)
{
    DSPSection *input;
    check(StdSndGetStreamSections(device, &input, NULL));
    check(DSPConnectChannels(input, 0, section(module, "in"), 0, 1, kdspDirectConnection));
}

/* False once the task has stopped as `expected`. Any other reason ends the program. */
static inline bool is_running(DSPTask *task, DSPStopReason expected)
{
    DSPTaskStatus status = {DSP_SIZED(DSPTaskStatus)};
    check(DSPGetTaskStatus(task, &status));
    if (!status.active && status.reason != expected)
        errx(1, "the task has stopped: %s", DSPStopReasonString(status.reason));
    return status.active;
}

#endif
