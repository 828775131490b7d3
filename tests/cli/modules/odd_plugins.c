/* LADSPA plugins with one oddity each. */
#include <ladspa.h>
#include <stdlib.h>
#include <time.h>

enum {
    IN,
    OUT,
    AMOUNT,
    LATENCY,
    PORTS
};

enum {
    LINE_LENGTH = 1000
};

typedef struct Instance {
    float *ports[PORTS];
    float held;
    float *line;
    unsigned long count; /* of runs, or of samples */
} Instance;

static LADSPA_Handle instantiate(const LADSPA_Descriptor *descriptor, unsigned long rate)
{
    (void)descriptor;
    Instance *instance = rate == 48000 ? calloc(1, sizeof *instance) : NULL;
    if (instance)
        instance->line = malloc(LINE_LENGTH * sizeof *instance->line);
    return instance;
}

static void cleanup(LADSPA_Handle handle)
{
    free(((Instance *)handle)->line);
    free(handle);
}

static void connect_port(LADSPA_Handle handle, unsigned long port, LADSPA_Data *data)
{
    ((Instance *)handle)->ports[port] = data;
}

static void run_lagging(LADSPA_Handle handle, unsigned long length)
{
    Instance *instance = handle;
    for (unsigned long i = 0; i < length; i++) {
        instance->ports[OUT][i] = instance->held;
        instance->held = instance->ports[IN][i];
    }
    *instance->ports[LATENCY] = 1;
}

static void run_nothing(LADSPA_Handle handle, unsigned long length)
{
    (void)handle;
    (void)length;
}

/* Copies every other sample, in every other run. */
static void run_patchily(LADSPA_Handle handle, unsigned long length)
{
    Instance *instance = handle;
    for (unsigned long i = 0; instance->count % 2 == 0 && i < length; i += 2)
        instance->ports[OUT][i] = instance->ports[IN][i];
    instance->count++;
}

/* A delay that takes its memory for silent. */
static void run_unwashed(LADSPA_Handle handle, unsigned long length)
{
    Instance *instance = handle;
    for (unsigned long i = 0; i < length; i++) {
        float *oldest = &instance->line[instance->count++ % LINE_LENGTH];
        instance->ports[OUT][i] = *oldest;
        *oldest = instance->ports[IN][i];
    }
}

static double now_us(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec * 1e6 + (double)now.tv_nsec / 1e3;
}

/* Takes up to 20 microseconds for each sample. */
static void run_slowly(LADSPA_Handle handle, unsigned long length)
{
    double end_us = now_us() + (double)length * *((Instance *)handle)->ports[AMOUNT];
    while (now_us() < end_us)
        continue;
    run_lagging(handle, length);
}

static void run_into_trouble(LADSPA_Handle handle, unsigned long length)
{
    (void)handle;
    (void)length;
    abort();
}

__attribute__((visibility("default"))) const LADSPA_Descriptor *
ladspa_descriptor(unsigned long index)
{
    static const LADSPA_PortDescriptor kinds[] = {
        LADSPA_PORT_INPUT | LADSPA_PORT_AUDIO, LADSPA_PORT_OUTPUT | LADSPA_PORT_AUDIO,
        LADSPA_PORT_INPUT | LADSPA_PORT_CONTROL, LADSPA_PORT_OUTPUT | LADSPA_PORT_CONTROL};
    static const LADSPA_PortDescriptor two_way[PORTS] = {LADSPA_PORT_INPUT | LADSPA_PORT_OUTPUT |
                                                         LADSPA_PORT_AUDIO};
    static const char *const names[] = {"in", "out", "Amount [max. 20]", "latency"};
    static const LADSPA_PortRangeHint hints[PORTS] = {[AMOUNT] = {LADSPA_HINT_BOUNDED_BELOW |
                                                                      LADSPA_HINT_BOUNDED_ABOVE |
                                                                      LADSPA_HINT_DEFAULT_MINIMUM,
                                                                  0.1F, 20}};
#define PLUGIN(ID, LABEL, KINDS, RUN)                                                              \
    {                                                                                              \
        .UniqueID = (ID), .Label = (LABEL), .Name = (LABEL), .PortCount = PORTS,                   \
        .PortDescriptors = (KINDS), .PortNames = names, .PortRangeHints = hints,                   \
        .instantiate = instantiate, .connect_port = connect_port, .run = (RUN), .cleanup = cleanup \
    }
    static const LADSPA_Descriptor plugins[] = {
        PLUGIN(1, "lagging", kinds, run_lagging),
        PLUGIN(2, "slow", kinds, run_slowly),
        PLUGIN(3, "aborting", kinds, run_into_trouble),
        PLUGIN(4, "idle", kinds, NULL),
        PLUGIN(5, "two_way", two_way, run_lagging),
        PLUGIN(6, "mute", kinds, run_nothing),
        PLUGIN(7, "patchy", kinds, run_patchily),
        PLUGIN(8, "unwashed", kinds, run_unwashed),
        PLUGIN(9, "3", kinds, run_lagging),
        PLUGIN(900, "http://rtm.invalid/plugins/ladspa/far_away", kinds, run_lagging),
        PLUGIN(901, "urn:rtm:a/b:near", kinds, run_lagging),
        PLUGIN(902, "http://rtm.invalid/plugins/ladspa/one_too_many_to_list", kinds, run_lagging),
    };
    return index < sizeof plugins / sizeof *plugins ? &plugins[index] : NULL;
}
