#include <rtm/module.h>

#include "packer.h"

enum {
    IN,
    OUT
};

typedef struct Settings {
    int32_t from;
} Settings;

static bool set_up(DSPSetup *setup)
{
    const Settings *settings = setup->settings;
    return packer_set_up(setup, IN, &formats[settings->from]);
}

static void run(DSPFrame *frame)
{
    packer_read(frame, IN, OUT);
}

static const DSPSectionDescriptor sections[] = {
    [IN] = {.name = "in",
            .kind = kdspInputFIFOSection,
            .type = kdspBytes,
            .length = 1,
            .flags = kdspScalable},
    [OUT] = DSP_OUTPUT("out"),
    DSP_END,
};

static const DSPParameterDescriptor parameters[] = {
    DSP_CHOICE(Settings, from, format_names, FORMAT_DEFAULT, "The format of the bytes",
               .flags = kdspFixedParameter),
    DSP_END,
};

DSP_MODULE(.name = "convert", .summary = "Turns packed, interleaved samples from a FIFO into audio",
           .details =
               "A section is either a FIFO of bytes or a frame of audio, so the other direction is "
               "a module of its own, convert_out. s24le and s24be take three bytes, and s24_32le "
               "and s24_32be the low three of four. What the FIFO lacks is silence in every "
               "format, and so is a float that is not finite. A FIFO moves words of four bytes: if "
               "a frame is not a whole number of them, up to three samples are read early, and are "
               "lost if the task stops there.",
           .sections = sections, .parameters = parameters, .settings_size = sizeof(Settings),
           .frame_ns = 4500, .sample_ns = 6, .setup = set_up, .run = run);
