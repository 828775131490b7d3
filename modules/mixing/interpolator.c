#include "interpolator.h"

#include <stdbool.h>
#include <string.h>

#include <signal/kernels/kaiser.h>

#define ATTENUATION_DB 140

/* The weight of point `k` of `count`, a sample apart, in the value at `place`. */
static double lagrange_weight(size_t k, size_t count, double place)
{
    double weight = 1;
    for (size_t other = 0; other < count; other++)
        if (other != k)
            weight *= (place - (double)other) / ((double)k - (double)other);
    return weight;
}

static double sinc_weight(size_t k, double place)
{
    return kaiser_sinc((double)k - place, 1, INTERPOLATOR_TAPS / 2.0, kaiser_beta(ATTENUATION_DB));
}

Interpolator interpolator_design(double delay)
{
    size_t whole = (size_t)delay;
    bool is_short = whole < INTERPOLATOR_LEAD;
    size_t half = is_short ? whole + 1 : INTERPOLATOR_TAPS / 2;
    Interpolator made = {.count = 2 * half, .reach = whole + half};

    double place = (double)made.reach - delay;
    for (size_t k = 0; k < made.count; k++)
        made.taps[k] =
            (float)(is_short ? lagrange_weight(k, made.count, place) : sinc_weight(k, place));
    return made;
}

/* From the ends inwards, so that the small terms are summed before the large. */
void interpolator_apply(const Interpolator *interpolator, float *restrict out,
                        const float *restrict in, size_t length)
{
    memset(out, 0, length * sizeof *out);
    for (size_t early = 0, late = interpolator->count - 1; early < late; early++, late--) {
        float early_tap = interpolator->taps[early];
        float late_tap = interpolator->taps[late];
        for (size_t i = 0; i < length; i++)
            out[i] += early_tap * in[i + early] + late_tap * in[i + late];
    }
}
