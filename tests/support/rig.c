#include "rig.h"

#include <dlfcn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    POISON = 0xff /* a NaN in either precision */
};

typedef struct Allocation {
    struct Allocation *next;
    size_t size;
    bool is_design;
    _Alignas(64) char bytes[];
} Allocation;

static _Noreturn void give_up(const char *problem, const char *subject)
{
    (void)fprintf(stderr, "rig: %s: %s\n", problem, subject);
    abort();
}

static void *allocate(DSPSetup *setup, size_t size)
{
    Rig *rig = (Rig *)setup;
    Allocation *allocation = aligned_alloc(64, (sizeof *allocation + size + 63) / 64 * 64);
    if (!allocation)
        give_up("out of memory", rig->module->name);
    *allocation = (Allocation){.next = rig->allocations, .size = size};
    rig->allocations = allocation;
    return memset(allocation->bytes, 0, size);
}

__attribute__((format(printf, 3, 0))) static void refuse(DSPSetup *setup, const char *parameter,
                                                         const char *format, va_list arguments)
{
    Rig *rig = (Rig *)setup;
    (void)vsnprintf(rig->refusal, sizeof rig->refusal, format, arguments);
    (void)snprintf(rig->refused_parameter, sizeof rig->refused_parameter, "%s",
                   parameter ? parameter : "");
}

__attribute__((format(printf, 2, 0))) static void warn(DSPSetup *setup, const char *format,
                                                       va_list arguments)
{
    Rig *rig = (Rig *)setup;
    (void)vsnprintf(rig->warning, sizeof rig->warning, format, arguments);
}

static void keep_design(DSPFrame *frame, const void *design)
{
    Rig *rig = (Rig *)((char *)frame - offsetof(Rig, frame));
    if (rig->kept_count == RIG_MAX_KEPT)
        give_up("too many designs kept", rig->module->name);
    rig->kept[rig->kept_count++] = design;
}

static const DSPSetupCalls setup_calls = {sizeof setup_calls, allocate, refuse, warn};
static const DSPFrameCalls frame_calls = {.size = sizeof frame_calls, .keep_design = keep_design};

static void load(Rig *rig, const char *path)
{
    char full[4096];
    (void)snprintf(full, sizeof full, "%s/%s", BUILD_DIR, path);
    rig->library = dlopen(full, RTLD_NOW);
    rig->module = rig->library ? dlsym(rig->library, "rtm_module") : NULL;
    if (!rig->module)
        give_up("cannot load", dlerror());
}

static void place_sections(Rig *rig, RigShape shape)
{
    for (size_t i = 0; rig->module->sections[i].name; i++) {
        const DSPSectionDescriptor *section = &rig->module->sections[i];
        DSPSectionTableEntry *entry = &rig->sections[i];
        entry->channels = section->channels ? section->channels : rig->setup.channels;
        entry->length = section->length * (section->flags & kdspScalable ? rig->setup.scale : 1);
        entry->stride = DSPChannelStride(section->type, entry->length);
        rig->shapes[i] = (DSPSectionShape){entry->channels, entry->length, NULL};

        size_t size = entry->channels * entry->stride;
        bool shared = shape.in_place && rig->in && section->flags & kdspInPlace;
        entry->address = shared ? rig->in->address : allocate(&rig->setup, size);
        if (section->kind != kdspDataSection)
            memset(entry->address, POISON, size);
        if (section->kind == kdspInputSection)
            rig->in = entry;
        if (section->kind == kdspOutputSection)
            rig->out = entry;
    }
}

static void set_defaults(Rig *rig)
{
    rig->settings = allocate(&rig->setup, rig->module->settings_size);
    for (const DSPParameterDescriptor *p = rig->module->parameters; p && p->name; p++) {
        if (p->type == kdspFileParameter)
            rig_set_file(rig, p->name, "");
        else if (p->type != kdspListParameter && p->type != kdspNumbersParameter)
            rig_set(rig, p->name, p->initial);
    }
}

Rig *rig_open(const char *path, RigShape shape)
{
    return rig_open_shard(path, shape, 0, 0);
}

Rig *rig_open_shard(const char *path, RigShape shape, size_t first_channel, size_t all_channels)
{
    Rig *rig = calloc(1, sizeof *rig);
    if (!rig)
        give_up("out of memory", path);
    load(rig, path);
    rig->setup = (DSPSetup){.calls = &setup_calls,
                            .rate = RIG_RATE,
                            .frame_rate = RIG_RATE / (double)shape.frame,
                            .scale = (uint32_t)shape.frame,
                            .channels = (uint32_t)shape.channels,
                            .first_channel = (uint32_t)first_channel,
                            .all_channels = (uint32_t)all_channels};
    place_sections(rig, shape);
    set_defaults(rig);
    rig->setup.settings = rig->settings;
    rig->setup.sections = rig->shapes;
    if (rig->module->setup && !rig->module->setup(&rig->setup))
        return rig;
    rig->frame = (DSPFrame){.calls = &frame_calls,
                            .sections = rig->sections,
                            .instance = rig->setup.instance,
                            .rate = RIG_RATE,
                            .restart = true};
    rig_design(rig);
    return rig;
}

void rig_close(Rig *rig)
{
    if (rig->frame.calls && rig->module->teardown)
        rig->module->teardown(rig->setup.instance);
    while (rig->allocations) {
        Allocation *next = rig->allocations->next;
        free(rig->allocations);
        rig->allocations = next;
    }
    dlclose(rig->library);
    free(rig);
}

static const DSPParameterDescriptor *find_parameter(const Rig *rig, const char *name)
{
    for (const DSPParameterDescriptor *p = rig->module->parameters; p && p->name; p++) {
        if (strcmp(p->name, name) == 0)
            return p;
    }
    give_up("no such parameter", name);
}

void rig_set(Rig *rig, const char *parameter, double value)
{
    const DSPParameterDescriptor *found = find_parameter(rig, parameter);
    void *member = (char *)rig->settings + found->offset;
    if (found->type == kdspBooleanParameter)
        *(bool *)member = value != 0;
    else if (found->type == kdspNumberParameter)
        *(double *)member = value;
    else
        give_up("neither a number nor a boolean", parameter);
}

void rig_set_list(Rig *rig, const char *parameter, const void *items, size_t count)
{
    void *member = (char *)rig->settings + find_parameter(rig, parameter)->offset;
    *(DSPList *)member = (DSPList){items, count};
}

void rig_set_file(Rig *rig, const char *parameter, const char *path)
{
    void *member = (char *)rig->settings + find_parameter(rig, parameter)->offset;
    *(const char **)member = path;
}

static bool is_kept(const Rig *rig, const void *design)
{
    for (size_t i = 0; i < rig->kept_count; i++) {
        if (rig->kept[i] == design)
            return true;
    }
    return false;
}

static void poison_old_designs(Rig *rig)
{
    for (Allocation *a = rig->allocations; a; a = a->next) {
        if (a->bytes == rig->frame.design) {
            a->is_design = true;
        } else if (a->is_design && !is_kept(rig, a->bytes)) {
            memset(a->bytes, POISON, a->size);
            a->is_design = false;
        }
    }
}

bool rig_design(Rig *rig)
{
    const DSPModuleDescriptor *module = rig->module;
    DSPSetup *setup = &rig->setup;
    setup->design = module->design ? NULL : rig->settings;
    setup->gpb_ns = module->frame_ns + module->sample_ns * setup->scale * setup->channels;
    setup->tail = 0;
    if (module->design && !module->design(setup))
        return false;
    rig->frame.design = setup->design;
    poison_old_designs(rig);
    return true;
}

void rig_run(Rig *rig)
{
    rig->kept_count = 0;
    rig->module->run(&rig->frame);
    rig->frame.restart = false;
    rig->frame.number++;
}

static float *channel_of(const DSPSectionTableEntry *section, size_t channel)
{
    return (float *)section->address + channel * section->stride / sizeof(float);
}

void rig_process(Rig *rig, Signal signal, size_t start, size_t end)
{
    size_t length = rig->setup.scale;
    if ((end - start) % length != 0)
        give_up("not a whole number of frames", rig->module->name);

    for (size_t at = start; at < end; at += length) {
        float *samples = signal.samples + at;
        for (size_t c = 0; rig->in && c < signal.channels; c++)
            memcpy(channel_of(rig->in, c), samples + c * signal.length, length * sizeof(float));
        rig_run(rig);
        for (size_t c = 0; c < signal.channels; c++)
            memcpy(samples + c * signal.length, channel_of(rig->out, c), length * sizeof(float));
    }
}
