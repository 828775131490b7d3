/* A mono 1-to-3 rate converter that repeats each sample, and sums into its output. */
#include <rtm/module.h>

enum {
    IN,
    OUT
};

static const DSPSectionDescriptor sections[] = {
    [IN] = DSP_INPUT("in"),
    [OUT] = {.name = "out",
             .kind = kdspOutputSection,
             .length = 3,
             .flags = kdspClear | kdspSave | kdspBankB | kdspScalable},
    DSP_END,
};

static void run(DSPFrame *frame)
{
    const float *in = GetSectionAddress(frame, IN);
    float *out = GetSectionAddress(frame, OUT);
    for (size_t i = 0; i < GetSectionSize(frame, OUT); i++)
        out[i] += in[i / 3];
}

DSP_MODULE(.name = "triple", .max_channels = 1, .sections = sections, .run = run);
