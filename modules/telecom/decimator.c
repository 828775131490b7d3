#include "decimator.h"

#include <string.h>

#include <signal/kernels/kaiser.h>

#define STOP_BAND_DB 60
#define SPAN_SECONDS 0.003
#define PHASES_PER_SECOND 1e6 /* an output is placed to the nearest microsecond */
#define OFFSET_TRACKING 0.02  /* a high-pass filter at 26 Hz */

enum {
    LANES = 8
};

static void cut_filter(const Decimator *decimator, size_t phase)
{
    double half = (double)decimator->taps / 2;
    double centre = half - (double)phase / (double)decimator->phases;
    float *filter = decimator->filters + phase * decimator->taps;
    for (size_t i = 0; i < decimator->taps; i++)
        filter[i] = (float)kaiser_sinc((double)i - centre, 1 / decimator->step, half,
                                       kaiser_beta(STOP_BAND_DB));
}

bool decimator_set_up(Decimator *decimator, DSPSetup *setup)
{
    size_t taps = LANES * (size_t)ceil(SPAN_SECONDS * setup->rate / LANES);
    size_t phases = (size_t)ceil(PHASES_PER_SECOND / setup->rate);
    float *memory = DSPAllocate(setup, (2 + phases) * taps * sizeof *memory);
    if (!memory)
        return false;
    *decimator = (Decimator){.taps = taps,
                             .phases = phases,
                             .filters = memory + 2 * taps,
                             .step = setup->rate / LINE_RATE,
                             .history = memory};
    for (size_t phase = 0; phase < phases; phase++)
        cut_filter(decimator, phase);
    return true;
}

void decimator_reset(Decimator *decimator)
{
    memset(decimator->history, 0, 2 * decimator->taps * sizeof *decimator->history);
    decimator->oldest = 0;
    decimator->due = 1;
    decimator->offset = 0;
}

/* Separate sums let the compiler use vectors. */
static float dot(const float *a, const float *b, size_t length)
{
    float sums[LANES] = {0};
    for (size_t i = 0; i < length; i += LANES)
        for (size_t lane = 0; lane < LANES; lane++)
            sums[lane] += a[i + lane] * b[i + lane];
    float sum = 0;
    for (size_t lane = 0; lane < LANES; lane++)
        sum += sums[lane];
    return sum;
}

static void remember(Decimator *decimator, float sample)
{
    decimator->history[decimator->oldest] = sample;
    decimator->history[decimator->oldest + decimator->taps] = sample;
    if (++decimator->oldest == decimator->taps)
        decimator->oldest = 0;
}

/* The output that fell due less than a sample ago. */
static float emit(Decimator *decimator)
{
    size_t phase = (size_t)(-decimator->due * (double)decimator->phases);
    double sample = dot(decimator->filters + phase * decimator->taps,
                        decimator->history + decimator->oldest, decimator->taps);
    if (!isfinite(sample))
        sample = 0;
    decimator->due += decimator->step;
    decimator->offset += OFFSET_TRACKING * (sample - decimator->offset);
    return (float)(sample - decimator->offset);
}

size_t decimator_run(Decimator *decimator, float *out, const float *in, size_t length)
{
    size_t made = 0;
    for (size_t i = 0; i < length; i++) {
        remember(decimator, in[i]);
        decimator->due -= 1;
        if (decimator->due <= 0)
            out[made++] = emit(decimator);
    }
    return made;
}
