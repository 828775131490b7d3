/* The inner loops of rate conversion. `taps` is always a multiple of RATE_TAP_GROUP. */
#pragma once

#include "kernels.h"

enum {
    RATE_TAP_GROUP = 16,
    RATE_TAP_SPAN = 1024,           /* a longer window is summed in spans, which rounds less */
    RATE_BLOCK = 16,                /* outputs that one matrix makes */
    RATE_BAND = 4,                  /* rows of it that are interleaved */
    RATE_ROW_GROUP = 2 * RATE_BAND, /* its rows are a multiple of this */
};

/* Where a matrix keeps the weight of input `row` in output `column`. */
static inline size_t matrix_index(size_t row, size_t column)
{
    return (row / RATE_BAND * RATE_BLOCK + column) * RATE_BAND + row % RATE_BAND;
}

/* Channels that lie `stride` floats apart. */
typedef struct Planes {
    float *samples;
    size_t stride;
} Planes;

/* One output sample: the sum of the inputs from `start` on, each times its weight. */
typedef struct Window {
    const float *weights;
    size_t start;
} Window;

typedef struct RateKernels {
    /* Gives each channel RATE_BLOCK samples. The largest weights lie in the matrix's middle rows,
     * so those are summed last. */
    void (*transform)(Planes out, Planes in, size_t channels, const float *matrix, size_t rows);
    /* Gives each channel one sample for each of `count` windows. */
    void (*weigh)(Planes out, Planes in, size_t channels, const Window *windows, size_t count,
                  size_t taps);
    /* Evaluates one cubic for each tap. `cubics` is four rows of `taps`, the constants first. */
    void (*blend)(float *weights, const float *cubics, float x, size_t taps);

    /* For GPB: what one tap costs in a paced frame, weighed in one channel, and blended. */
    double weigh_ns, blend_ns;
} RateKernels;

KERNEL_FAMILY(RateKernels, rate_kernels)
