/* What the dynamics modules share. Each listens to all channels at once, works out one gain for
 * each sample, and applies that to all of them, so that the stereo image stays where it is. */
#pragma once

#include "common/control.h"
#include "common/sections.h"

#include <signal/kernels/kernels.h>

enum {
    SPAN_LENGTH = 256
};

/* [run] The span that begins at `start`. */
static inline Span span_at(const DSPFrame *frame, size_t start)
{
    size_t rest = GetSectionSize(frame, OUT) - start;
    return (Span){start, rest < SPAN_LENGTH ? rest : SPAN_LENGTH};
}

/* [run] The largest magnitude in any channel, sample by sample. A NaN does not count. */
static inline void sidechain_listen(const DSPFrame *frame, Span span, float *peaks)
{
    memset(peaks, 0, span.length * sizeof *peaks);
    for (size_t c = 0; c < GetSectionChannels(frame, IN); c++) {
        const float *in = channel_from(frame, IN, c, span.start);
        for (size_t i = 0; i < span.length; i++)
            peaks[i] = fabsf(in[i]) > peaks[i] ? fabsf(in[i]) : peaks[i];
    }
}

/* [run] Multiplies every channel by the gains. */
static inline void sidechain_apply(const DSPFrame *frame, const Kernels *kernels, Span span,
                                   const float *gains)
{
    for (size_t c = 0; c < GetSectionChannels(frame, OUT); c++)
        kernels->multiply(channel_from(frame, OUT, c, span.start),
                          channel_from(frame, IN, c, span.start), gains, span.length);
}
