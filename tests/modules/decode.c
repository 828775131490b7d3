/* A mono decoder that reads its own FIFO: each byte is a sample, in 128ths. */
#include <rtm/module.h>

enum {
    IN,
    OUT,
    CODES
};

static const DSPSectionDescriptor sections[] = {
    [IN] = {.name = "in",
            .kind = kdspInputFIFOSection,
            .type = kdspBytes,
            .length = 1,
            .flags = kdspScalable},
    [OUT] = DSP_OUTPUT("out"),
    [CODES] = {.name = "codes", .type = kdspBytes, .length = 1, .flags = kdspBankA | kdspScalable},
    DSP_END,
};

static void run(DSPFrame *frame)
{
    int8_t *codes = GetSectionAddress(frame, CODES);
    float *out = GetSectionAddress(frame, OUT);
    FIFORead(frame, IN, codes, GetSectionSize(frame, OUT));
    for (size_t i = 0; i < GetSectionSize(frame, OUT); i++)
        out[i] = (float)codes[i] / 128;
}

DSP_MODULE(.name = "decode", .max_channels = 1, .sections = sections, .run = run);
