/* The FIR filter that delays a signal by a number of samples that is not whole. */
#pragma once

#include <stddef.h>

enum {
    INTERPOLATOR_TAPS = 64,
    /* A shorter delay than this leaves no room for the first half of the taps. */
    INTERPOLATOR_LEAD = INTERPOLATOR_TAPS / 2 - 1,
};

typedef struct Interpolator {
    size_t count; /* even */
    size_t reach; /* the age of the sample that the first tap weighs; the others are younger */
    float taps[INTERPOLATOR_TAPS];
} Interpolator;

/* A windowed sinc if there is room, and otherwise the longest centred Lagrange polynomial. */
Interpolator interpolator_design(double delay);

/* `in` holds length + count - 1 samples, and starts `reach` samples before `out`. */
void interpolator_apply(const Interpolator *interpolator, float *restrict out,
                        const float *restrict in, size_t length);
