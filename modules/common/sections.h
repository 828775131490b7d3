/* For a module whose first two sections are its input and its output. */
#pragma once

#include <rtm/module.h>

#include <string.h>

enum {
    IN,
    OUT
};

/* The sections of an effect that works in place, and has no others. */
static const DSPSectionDescriptor effect_sections[] = {
    [IN] = DSP_INPUT("in"),
    [OUT] = DSP_IN_PLACE_OUTPUT("out"),
    DSP_END,
};

/* The part of a frame that is worked on in one go. */
typedef struct Span {
    size_t start, length;
} Span;

/* [run] One channel, from sample `start` of the frame on. */
static inline float *channel_from(const DSPFrame *frame, unsigned section, size_t channel,
                                  size_t start)
{
    return (float *)GetChannelAddress(frame, section, channel) + start;
}

/* [run] Passes the input on unchanged, from sample `start` to the end of the frame. */
static inline void input_pass(const DSPFrame *frame, size_t start)
{
    for (size_t c = 0; c < GetSectionChannels(frame, OUT); c++) {
        const float *in = channel_from(frame, IN, c, start);
        float *out = channel_from(frame, OUT, c, start);
        if (out != in)
            memcpy(out, in, (GetSectionSize(frame, OUT) - start) * sizeof *out);
    }
}
