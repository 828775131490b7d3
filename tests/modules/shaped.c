#include "shaped.h"

#include <dlfcn.h>
#include <stdio.h>

typedef struct Settings {
    double seed;
    bool idle;
} Settings;

static const DSPParameterDescriptor parameters[] = {
    DSP_NUMBER(Settings, seed, NULL, 0, 1, 0.5, "Tells instances apart"),
    DSP_BOOLEAN(Settings, idle, false, "Touches no section"),
    DSP_END,
};

static Shaped shape;
static char names[SHAPED_SECTIONS][8];
static DSPSectionDescriptor sections[SHAPED_SECTIONS + 1];

static bool is_pushed(uint32_t section)
{
    return shape.flags & kdspDemandCache && shape.sections[section].flags & kdspAnyBank;
}

static void run(DSPFrame *frame)
{
    const Settings *settings = frame->design;
    ShapedMemory memory[SHAPED_SECTIONS] = {0};
    size_t length = 0;
    if (settings->idle)
        return;
    for (uint32_t s = 0; s < shape.count; s++) {
        if (is_pushed(s))
            PushSection(frame, s);
        memory[s] =
            (ShapedMemory){GetSectionAddress(frame, s), frame->sections[s].stride / sizeof(float),
                           GetSectionSize(frame, s)};
        length = shape.sections[s].kind == kdspDataSection ? length : memory[s].length;
    }
    shaped_compute(&shape, memory, (float)settings->seed, length);
    for (uint32_t s = shape.count; s-- > 0;)
        if (is_pushed(s))
            PopSection(frame, s);
}

DSP_EXPORT DSPModuleDescriptor rtm_module = {.abi = DSP_MODULE_ABI,
                                             .size = sizeof(DSPModuleDescriptor),
                                             .name = "shaped",
                                             .sections = sections,
                                             .parameters = parameters,
                                             .settings_size = sizeof(Settings),
                                             .run = run};

__attribute__((constructor)) static void take_shape(void)
{
    Dl_info self;
    char path[4200];
    dladdr(&shape, &self);
    snprintf(path, sizeof path, "%s.shape", self.dli_fname);
    FILE *file = fopen(path, "rb");
    if (!file)
        return;
    if (fread(&shape, sizeof shape, 1, file) != 1)
        shape.count = 0;
    fclose(file);
    rtm_module.flags = shape.flags;
    for (uint32_t s = 0; s < shape.count && s < SHAPED_SECTIONS; s++) {
        const ShapedSection *own = &shape.sections[s];
        snprintf(names[s], sizeof names[s], "s%u", s);
        sections[s] = (DSPSectionDescriptor){.name = names[s],
                                             .kind = own->kind,
                                             .flags = own->flags,
                                             .channels = own->channels,
                                             .length = own->length};
    }
}
