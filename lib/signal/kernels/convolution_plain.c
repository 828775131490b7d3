#include "convolution.h"
#include "entries.h"

static void fir_batch(float *out, const float *in, const float *taps, size_t count)
{
    float sums[FIR_PADDING] = {0};
    for (size_t k = 0; k < count; k++) {
        const float *past = in - k;
        /* Left as a loop, this is the one that compilers vectorise. */
#pragma GCC unroll 4
        for (size_t n = 0; n < FIR_PADDING; n++)
            sums[n] += taps[k] * past[n];
    }
    for (size_t n = 0; n < FIR_PADDING; n++)
        out[n] += sums[n];
}

static void fir(float *out, const float *in, const float *taps, size_t count, size_t length)
{
    for (size_t k = 0; k < count; k += FIR_BATCH)
        for (size_t n = 0; n < length; n += FIR_PADDING)
            fir_batch(out + n, in + n - k, taps + k, count - k < FIR_BATCH ? count - k : FIR_BATCH);
}

static Complex times(Complex a, Complex b)
{
    return (Complex){a.re * b.re - a.im * b.im, a.im * b.re + a.re * b.im};
}

static Complex conjugate(Complex a)
{
    return (Complex){a.re, -a.im};
}

static void fold(Complex *strip, const float *re, const float *im, const Complex *turns,
                 StripShape shape)
{
    for (size_t r = 0; r < shape.rows; r++, re += ROW_LENGTH, im += ROW_LENGTH)
        for (size_t c = 0; c < shape.columns; c++)
            *strip++ = times((Complex){re[c], im[c]}, turns[r]);
}

static void unfold(float *im, const Complex *strip, const Complex *turns, StripShape shape)
{
    for (size_t r = 0; r < shape.rows; r++, im += ROW_LENGTH)
        for (size_t c = 0; c < shape.columns; c++)
            im[c] = times(*strip++, conjugate(turns[r])).im;
}

static void scatter(Complex *grid, const Complex *strip, const Complex *turns, StripShape shape)
{
    for (size_t r = 0; r < shape.rows; r++, grid += ROW_LENGTH)
        for (size_t c = 0; c < shape.columns; c++)
            grid[c] = times(*strip++, *turns++);
}

static void gather(Complex *strip, const Complex *grid, const Complex *turns, StripShape shape)
{
    for (size_t r = 0; r < shape.rows; r++, grid += ROW_LENGTH)
        for (size_t c = 0; c < shape.columns; c++)
            *strip++ = times(grid[c], conjugate(*turns++));
}

static void accumulate(Row *sum, const Row *start, const Row *a, const Row *b, size_t count)
{
    Row batch = {0};
    for (size_t k = 0; k < count; k++) {
        for (size_t c = 0; c < ROW_LENGTH; c++) {
            Complex product = times(a[k].at[c], b[k].at[c]);
            batch.at[c].re += product.re;
            batch.at[c].im += product.im;
        }
    }
    for (size_t c = 0; c < ROW_LENGTH; c++) {
        sum->at[c].re = start->at[c].re + batch.at[c].re;
        sum->at[c].im = start->at[c].im + batch.at[c].im;
    }
}

static void add(float *sum, const float *in, size_t length)
{
    for (size_t i = 0; i < length; i++)
        sum[i] += in[i];
}

const ConvolutionKernels KERNEL(convolution) = {
    .fir = fir,
    .fold = fold,
    .unfold = unfold,
    .scatter = scatter,
    .gather = gather,
    .accumulate = accumulate,
    .add = add,
    .tap_ns = 0.15,
    .product_ns = 2.5,
    .transform_ns = 12,
};
