/* Copies what it can between two FIFO sections, up to a block, and may tell the host of each run.
 */
#include <rtm/module.h>

enum {
    IN,
    OUT,
    BLOCK
};

typedef struct Settings {
    int32_t tag;
} Settings;

static const DSPParameterDescriptor parameters[] = {
    DSP_INTEGER(Settings, tag, NULL, 0, 255, 0, "A byte to send in each run, unless it is 0"),
    DSP_END,
};

static const DSPSectionDescriptor sections[] = {
    [IN] = {.name = "in", .kind = kdspInputFIFOSection, .length = 1, .flags = kdspScalable},
    [OUT] = {.name = "out", .kind = kdspOutputFIFOSection, .length = 1, .flags = kdspScalable},
    [BLOCK] = {.name = "block", .length = 1, .flags = kdspAnyBank | kdspScalable},
    DSP_END,
};

static void run(DSPFrame *frame)
{
    uint8_t tag = (uint8_t)((const Settings *)frame->design)->tag;
    float *block = GetSectionAddress(frame, BLOCK);
    FIFOWrite(frame, OUT, block,
              FIFORead(frame, IN, block, GetSectionSize(frame, BLOCK) * sizeof *block));
    if (tag)
        SendHostMessage(frame, &tag, sizeof tag);
}

DSP_MODULE(.name = "stream", .max_channels = 1, .sections = sections, .parameters = parameters,
           .settings_size = sizeof(Settings), .run = run);
