/* The built `resample` module, with a buffer in the place of its FIFO. */
#include "contender.h"

#include <rtm/module.h>

#include <dlfcn.h>
#include <err.h>
#include <stdlib.h>
#include <string.h>

enum {
    IN,
    OUT,
    SECTIONS
};

enum {
    MOST_ALLOCATIONS = 16
};

typedef struct Ours {
    Contender contender;
    Job job;
    size_t position; /* in the input, in bytes */
    const DSPModuleDescriptor *module;
    DSPSetup setup;
    DSPFrame frame;
    DSPSectionShape shapes[SECTIONS];
    DSPSectionTableEntry sections[SECTIONS];
    void *allocations[MOST_ALLOCATIONS];
    size_t allocated;
} Ours;

#define OURS_OF(POINTER, MEMBER) ((Ours *)((char *)(POINTER)-offsetof(Ours, MEMBER)))

static void *allocate(DSPSetup *setup, size_t bytes)
{
    Ours *ours = OURS_OF(setup, setup);
    void *memory = aligned_alloc(64, (bytes + 63) / 64 * 64);
    if (!memory || ours->allocated == MOST_ALLOCATIONS)
        errx(1, "out of memory");
    ours->allocations[ours->allocated++] = memory;
    return memset(memory, 0, bytes);
}

__attribute__((format(printf, 3, 0))) static void refuse(DSPSetup *setup, const char *parameter,
                                                         const char *format, va_list arguments)
{
    (void)setup;
    (void)parameter;
    verrx(1, format, arguments);
}

static size_t read_input(DSPFrame *frame, unsigned section, void *data, size_t bytes)
{
    (void)section;
    Ours *ours = OURS_OF(frame, frame);
    if (ours->position + bytes > ours->job.length * ours->job.channels * sizeof(float))
        ours->position = 0;
    memcpy(data, (const char *)ours->job.input + ours->position, bytes);
    ours->position += bytes;
    return bytes;
}

static bool never_linger(DSPFrame *frame, unsigned section)
{
    (void)frame;
    (void)section;
    return false;
}

static const void *receive_nothing(DSPFrame *frame, size_t *bytes)
{
    (void)frame;
    *bytes = 0;
    return NULL;
}

static size_t step(Contender *contender, float *out)
{
    Ours *ours = OURS_OF(contender, contender);
    size_t channels = ours->job.channels;
    ours->module->run(&ours->frame);
    ours->frame.restart = false;
    for (size_t i = 0; out && i < FRAME * channels; i++)
        out[i] = ((const float *)GetChannelAddress(&ours->frame, OUT, i % channels))[i / channels];
    return FRAME;
}

static void dispose(Contender *contender)
{
    Ours *ours = OURS_OF(contender, contender);
    while (ours->allocated > 0)
        free(ours->allocations[--ours->allocated]);
    free(ours);
}

static void settings_give(Ours *ours)
{
    char *settings = allocate(&ours->setup, ours->module->settings_size);
    for (const DSPParameterDescriptor *p = ours->module->parameters; p->name; p++) {
        if (strcmp(p->name, "from") == 0)
            memcpy(settings + p->offset, &ours->job.from, sizeof(double));
        if (strcmp(p->name, "ppm") == 0)
            memcpy(settings + p->offset, &ours->job.ppm, sizeof(double));
    }
    ours->setup.settings = settings;
}

Contender *ours_open(const Job *job)
{
    static const DSPSetupCalls setup_calls = {sizeof setup_calls, allocate, refuse, NULL};
    static const DSPFrameCalls frame_calls = {.size = sizeof frame_calls,
                                              .fifo_read = read_input,
                                              .fifo_linger = never_linger,
                                              .receive = receive_nothing};
    void *library = dlopen(BUILD_DIR "/modules/resample.so", RTLD_NOW);
    Ours *ours = calloc(1, sizeof *ours);
    if (!library || !ours)
        errx(1, "%s", library ? "out of memory" : dlerror());
    uint32_t channels = (uint32_t)job->channels;
    ours->job = *job;
    ours->module = dlsym(library, "rtm_module");
    ours->setup = (DSPSetup){.calls = &setup_calls,
                             .rate = job->to,
                             .scale = FRAME,
                             .channels = channels,
                             .sections = ours->shapes};
    settings_give(ours);
    if (!ours->module->setup(&ours->setup) || !ours->module->design(&ours->setup))
        errx(1, "the module refused");

    size_t stride = DSPChannelStride(kdspFloat32, FRAME);
    ours->sections[OUT] =
        (DSPSectionTableEntry){allocate(&ours->setup, channels * stride), FRAME, channels, stride};
    ours->frame = (DSPFrame){.calls = &frame_calls,
                             .sections = ours->sections,
                             .instance = ours->setup.instance,
                             .design = ours->setup.design,
                             .restart = true};
    ours->contender = (Contender){step, dispose, ours->setup.latency, ours->setup.gpb_ns};
    return &ours->contender;
}
