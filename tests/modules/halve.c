/* A 2-to-1 rate converter that works in ten cases, and has a costlier mode in one of them. */
#include <rtm/module.h>

enum {
    IN,
    OUT
};

static const DSPSectionDescriptor sections[] = {
    [IN] = {.name = "in",
            .kind = kdspInputSection,
            .length = 2,
            .flags = kdspLoad | kdspBankB | kdspScalable},
    [OUT] = DSP_OUTPUT("out"),
    DSP_END,
};

static const DSPScalingVector vectors[] = {
    {100, 120, 0, 5000}, {200, 60, 0, 2500}, {100, 40, 0, 1666},   {200, 20, 0, 833},
    {100, 80, 0, 3333},  {200, 40, 0, 1666}, {100, 240, 0, 10000}, {200, 120, 0, 5000},
    {100, 160, 0, 6666}, {200, 80, 0, 3333}, {200, 120, 1, 3e6},   {0, 0, 0, 0},
};

static void run(DSPFrame *frame)
{
    for (size_t channel = 0; channel < GetSectionChannels(frame, OUT); channel++) {
        const float *in = GetChannelAddress(frame, IN, channel);
        float *out = GetChannelAddress(frame, OUT, channel);
        for (size_t i = 0; i < GetSectionSize(frame, OUT); i++)
            out[i] = frame->mode == 0 ? (in[2 * i] + in[2 * i + 1]) / 2 : in[2 * i];
    }
}

DSP_MODULE(.name = "halve", .sections = sections, .vectors = vectors, .modes = 2, .run = run);
