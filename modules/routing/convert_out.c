#include <rtm/module.h>

#include "packer.h"

enum {
    IN,
    OUT
};

typedef struct Settings {
    int32_t to;
} Settings;

static bool set_up(DSPSetup *setup)
{
    const Settings *settings = setup->settings;
    return packer_set_up(setup, OUT, &formats[settings->to]);
}

static void run(DSPFrame *frame)
{
    packer_write(frame, OUT, IN);
}

static const DSPSectionDescriptor sections[] = {
    [IN] = DSP_INPUT("in"),
    [OUT] = {.name = "out",
             .kind = kdspOutputFIFOSection,
             .type = kdspBytes,
             .length = 1,
             .flags = kdspScalable},
    DSP_END,
};

static const DSPParameterDescriptor parameters[] = {
    DSP_CHOICE(Settings, to, format_names, FORMAT_DEFAULT, "The format of the bytes",
               .flags = kdspFixedParameter),
    DSP_END,
};

DSP_MODULE(.name = "convert_out",
           .summary = "Turns audio into packed, interleaved samples in a FIFO",
           .details =
               "The reverse of convert, with the same formats. Integers are rounded to the nearest "
               "and clipped, with no dither; mu-law and A-law follow the steps of G.711; floats "
               "are not clipped. A FIFO moves words of four bytes: if a frame is not a whole "
               "number of them, up to three samples wait for the next, and are lost if the task "
               "stops there.",
           .sections = sections, .parameters = parameters, .settings_size = sizeof(Settings),
           .frame_ns = 2500, .sample_ns = 7, .setup = set_up, .run = run);
