#include "entries.h"
#include "rate.h"

static void band_add(float sums[RATE_BLOCK][RATE_BAND], const float *samples, const float *matrix,
                     size_t row)
{
    const float *band = matrix + matrix_index(row, 0);
    for (size_t i = 0; i < RATE_BLOCK; i++)
        for (size_t r = 0; r < RATE_BAND; r++)
            sums[i][r] += samples[row + r] * band[i * RATE_BAND + r];
}

static void transform(Planes out, Planes in, size_t channels, const float *matrix, size_t rows)
{
    for (size_t c = 0; c < channels; c++) {
        float sums[RATE_BLOCK][RATE_BAND] = {0};
        for (size_t top = 0; top < rows / 2; top += RATE_BAND) {
            band_add(sums, in.samples + c * in.stride, matrix, top);
            band_add(sums, in.samples + c * in.stride, matrix, rows - RATE_BAND - top);
        }
        for (size_t i = 0; i < RATE_BLOCK; i++)
            out.samples[c * out.stride + i] = (sums[i][0] + sums[i][1]) + (sums[i][2] + sums[i][3]);
    }
}

/* Many short sums round less than one long one, and need not wait for each other. */
static float span_sum(const float *in, const float *weights, size_t taps)
{
    float sums[RATE_TAP_GROUP] = {0};
    for (size_t group = 0; group < taps; group += RATE_TAP_GROUP)
        for (size_t k = 0; k < RATE_TAP_GROUP; k++)
            sums[k] += in[group + k] * weights[group + k];
    for (size_t half = RATE_TAP_GROUP / 2; half > 0; half /= 2)
        for (size_t k = 0; k < half; k++)
            sums[k] += sums[half + k];
    return sums[0];
}

static float window_sum(const float *in, const float *weights, size_t taps)
{
    double sum = 0;
    for (size_t k = 0; k < taps; k += RATE_TAP_SPAN)
        sum += span_sum(in + k, weights + k, taps - k < RATE_TAP_SPAN ? taps - k : RATE_TAP_SPAN);
    return (float)sum;
}

static void weigh(Planes out, Planes in, size_t channels, const Window *windows, size_t count,
                  size_t taps)
{
    for (size_t i = 0; i < count; i++)
        for (size_t c = 0; c < channels; c++)
            out.samples[c * out.stride + i] =
                window_sum(in.samples + c * in.stride + windows[i].start, windows[i].weights, taps);
}

static void blend(float *weights, const float *cubics, float x, size_t taps)
{
    for (size_t k = 0; k < taps; k++)
        weights[k] = cubics[k] +
                     x * (cubics[taps + k] + x * (cubics[2 * taps + k] + x * cubics[3 * taps + k]));
}

const RateKernels KERNEL(rate_kernels) = {transform, weigh, blend, .weigh_ns = 0.4,
                                          .blend_ns = 0.5};
