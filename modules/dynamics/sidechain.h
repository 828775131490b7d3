/* What the dynamics modules share. Each listens to all channels at once, works out one gain for
 * each sample, and applies that to all of them, so that the stereo image stays where it is. */
#ifndef DYNAMICS_SIDECHAIN_H
#define DYNAMICS_SIDECHAIN_H

#include <rtm/module.h>

#include <signal/kernels/kernels.h>

enum {
    IN,
    OUT
};

enum {
    SPAN_LENGTH = 256
};

/* The part of a frame that is worked on in one go. */
typedef struct Span {
    size_t start, length;
} Span;

extern const DSPSectionDescriptor sidechain_sections[];

/* [run] The span that begins at `start`. At the end of the frame its length is 0. */
Span span_at(const DSPFrame *frame, size_t start);

static inline float *span_samples(const DSPFrame *frame, unsigned section, size_t channel,
                                  Span span)
{
    return (float *)GetChannelAddress(frame, section, channel) + span.start;
}

/* [run] The largest magnitude in any channel, sample by sample. A NaN does not count. */
void sidechain_listen(const DSPFrame *frame, Span span, float *peaks);

/* [run] Multiplies every channel by the gains. */
void sidechain_apply(const DSPFrame *frame, const Kernels *kernels, Span span, const float *gains);

/* The share of the remaining way that a one-pole filter with this time constant goes in a sample.
 */
double sidechain_pace(double ms, double rate);

#endif
