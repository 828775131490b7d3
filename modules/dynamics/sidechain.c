#include "sidechain.h"

#include <math.h>

const DSPSectionDescriptor sidechain_sections[] = {
    [IN] = DSP_INPUT("in"),
    [OUT] = DSP_IN_PLACE_OUTPUT("out"),
    DSP_END,
};

Span span_at(const DSPFrame *frame, size_t start)
{
    size_t rest = GetSectionSize(frame, OUT) - start;
    return (Span){start, rest < SPAN_LENGTH ? rest : SPAN_LENGTH};
}

void sidechain_listen(const DSPFrame *frame, Span span, float *peaks)
{
    memset(peaks, 0, span.length * sizeof *peaks);
    for (size_t c = 0; c < GetSectionChannels(frame, IN); c++) {
        const float *in = span_samples(frame, IN, c, span);
        for (size_t i = 0; i < span.length; i++)
            peaks[i] = fabsf(in[i]) > peaks[i] ? fabsf(in[i]) : peaks[i];
    }
}

void sidechain_apply(const DSPFrame *frame, const Kernels *kernels, Span span, const float *gains)
{
    for (size_t c = 0; c < GetSectionChannels(frame, OUT); c++)
        kernels->multiply(span_samples(frame, OUT, c, span), span_samples(frame, IN, c, span),
                          gains, span.length);
}

double sidechain_pace(double ms, double rate)
{
    return -expm1(-1000 / (ms * rate));
}
