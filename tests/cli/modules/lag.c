/* Delays by 300 samples, and declares that as latency, with a tail of 50. */
#include <rtm/module.h>

enum {
    LATENCY = 300,
    TAIL = 50,
};

typedef struct Line {
    float samples[2][LATENCY];
    size_t next;
} Line;

static const DSPSectionDescriptor sections[] = {
    DSP_INPUT("early"),
    DSP_OUTPUT("late"),
    DSP_STATE("line", Line),
    DSP_END,
};

static bool design(DSPSetup *setup)
{
    setup->tail = TAIL;
    return true;
}

static void run(DSPFrame *frame)
{
    Line *line = GetSectionAddress(frame, 2);
    for (size_t i = 0; i < GetSectionSize(frame, 0); i++) {
        for (size_t c = 0; c < GetSectionChannels(frame, 0); c++) {
            ((float *)GetChannelAddress(frame, 1, c))[i] = line->samples[c][line->next];
            line->samples[c][line->next] = ((const float *)GetChannelAddress(frame, 0, c))[i];
        }
        line->next = (line->next + 1) % LATENCY;
    }
}

DSP_MODULE(.name = "lag", .summary = "Delays", .max_channels = 2, .sections = sections,
           .latency = LATENCY, .frame_ns = 1000, .sample_ns = 50, .design = design, .run = run);
