/* The inner loops of direct and partitioned convolution.
 *
 * The partitioned kind lays a block out as a grid, in rows of ROW_LENGTH. It works on one row at a
 * time, or on a strip: a few adjacent columns, copied out and packed row after row. */
#pragma once

#include "kernels.h"

enum {
    FIR_TAP_MULTIPLE = 64,
    FIR_PADDING = 16,
    /* Taps are summed in batches of this many, so that rounding errors do not pile up. */
    FIR_BATCH = 256,
    ROW_LENGTH = 128,
};

typedef struct Complex {
    float re, im;
} Complex;

typedef struct Row {
    _Alignas(64) Complex at[ROW_LENGTH];
} Row;

typedef struct StripShape {
    size_t rows;
    size_t columns; /* a multiple of 8 */
} StripShape;

typedef struct ConvolutionKernels {
    /* out[n] += taps[k] * in[n - k], for `count` taps, a multiple of FIR_TAP_MULTIPLE. Unlike other
     * kernels, it may round `length` up to a multiple of FIR_PADDING. */
    void (*fir)(float *out, const float *in, const float *taps, size_t count, size_t length);

    /* Makes a strip from grids of real and imaginary parts, multiplying row r by turns[r]. */
    void (*fold)(Complex *strip, const float *re, const float *im, const Complex *turns,
                 StripShape shape);
    /* Undoes that, for the imaginary parts only. */
    void (*unfold)(float *im, const Complex *strip, const Complex *turns, StripShape shape);

    /* Puts a strip into a grid, multiplied by a strip of turns. */
    void (*scatter)(Complex *grid, const Complex *strip, const Complex *turns, StripShape shape);
    /* Undoes that. */
    void (*gather)(Complex *strip, const Complex *grid, const Complex *turns, StripShape shape);

    /* sum = start + a[k] * b[k], for `count` rows of each. `start` may be `sum`. */
    void (*accumulate)(Row *sum, const Row *start, const Row *a, const Row *b, size_t count);

    void (*add)(float *sum, const float *in, size_t length);

    /* For GPB: what one sample costs in a paced frame, for each tap, for each row accumulated, and
     * for each transform. */
    double tap_ns, product_ns, transform_ns;
} ConvolutionKernels;

KERNEL_FAMILY(ConvolutionKernels, convolution)
