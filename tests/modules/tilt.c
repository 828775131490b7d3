/* A mono equaliser that sums into its output: y[n] += x[n] / 2 + x[n - 1] / 4. */
#include <rtm/module.h>

enum {
    IN,
    OUT,
    TABLE,
    STATE
};

static const float taps[] = {0.5F, 0.25F};

static const DSPSectionDescriptor sections[] = {
    [IN] = DSP_INPUT("in"),
    [OUT] = DSP_PRB_OUTPUT("out"),
    [TABLE] = {.name = "table",
               .channels = 1,
               .length = 2,
               .flags = kdspLoad | kdspBankA,
               .initial = taps},
    [STATE] = DSP_STATE("state", float),
    DSP_END,
};

static void run(DSPFrame *frame)
{
    const float *in = GetSectionAddress(frame, IN);
    const float *table = GetSectionAddress(frame, TABLE);
    float *out = GetSectionAddress(frame, OUT);
    float *last = GetSectionAddress(frame, STATE);
    for (size_t i = 0; i < GetSectionSize(frame, IN); i++) {
        out[i] += table[0] * in[i] + table[1] * *last;
        *last = in[i];
    }
}

DSP_MODULE(.name = "tilt", .max_channels = 1, .sections = sections, .run = run);
