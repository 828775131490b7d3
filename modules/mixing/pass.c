#include <rtm/module.h>

#include <string.h>

enum {
    IN,
    OUT
};

static bool set_up(DSPSetup *setup)
{
    setup->separable = true;
    return true;
}

static void run(DSPFrame *frame)
{
    for (size_t c = 0; c < GetSectionChannels(frame, OUT); c++) {
        const float *in = GetChannelAddress(frame, IN, c);
        float *out = GetChannelAddress(frame, OUT, c);
        if (out != in)
            memcpy(out, in, GetSectionSize(frame, OUT) * sizeof *out);
    }
}

static const DSPSectionDescriptor sections[] = {
    [IN] = DSP_INPUT("in"),
    [OUT] = DSP_IN_PLACE_OUTPUT("out"),
    DSP_END,
};

DSP_MODULE(.name = "pass", .summary = "Passes its input on unchanged", .flags = kdspUseActualGPB,
           .sections = sections, .frame_ns = 1000, .sample_ns = 0.2, .setup = set_up, .run = run);
