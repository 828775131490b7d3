/* A family whose members look as if they were built with the headers of a later release. */
#include <rtm/module.h>

#include <string.h>

static void run(DSPFrame *frame)
{
    (void)frame;
}

static DSPSectionDescriptor sections[] = {DSP_INPUT("in"), DSP_END};
static DSPParameterDescriptor parameters[] = {{.name = "level", .maximum = 1}, DSP_END};

static struct {
    DSPModuleDescriptor known;
    uint64_t more;
} longer = {.known = {.abi = DSP_MODULE_ABI,
                      .size = sizeof longer,
                      .name = "newer",
                      .sections = sections,
                      .parameters = parameters,
                      .settings_size = sizeof(double),
                      .run = run}};

static bool resolve(DSPResolution *resolution)
{
    const char *uses = resolution->argument;
    longer.more = strcmp(uses, "member") == 0;
    longer.known.flags = strcmp(uses, "flag") == 0 ? 1U << 31 : 0;
    sections[0].reserved[1] = strcmp(uses, "section") == 0;
    parameters[0].reserved[0] = strcmp(uses, "parameter") == 0;
    parameters[0].flags = strcmp(uses, "parameter-flag") == 0 ? 1U << 31 : 0;
    resolution->descriptor = &longer.known;
    return true;
}

DSP_MODULE(.name = "newer", .resolve = resolve);
