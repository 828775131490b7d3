#include "../rate.h"
#include "vector.h"

static Planes planes_from(Planes planes, size_t channel)
{
    return (Planes){planes.samples + channel * planes.stride, planes.stride};
}

ALWAYS_INLINE Floats floats_spread(float value)
{
    return value - (Floats){0};
}

/* ---- Matrices: each output has a lane, so no load straddles two cache lines ---- */

/* A step takes enough rows from each end to have two vectors there. */
enum {
    ROW_VECTORS = RATE_BLOCK / FLOAT_LANES,
    END_ROWS = ROW_VECTORS == 1 ? 2 : 1,
    STEP_ROWS = 2 * END_ROWS,
};

ALWAYS_INLINE void row_add(Floats sums[ROW_VECTORS], const float *row, float sample)
{
    UNROLLED
    for (size_t v = 0; v < ROW_VECTORS; v++)
        sums[v] = floats_fma(floats_load(row + v * FLOAT_LANES), floats_spread(sample), sums[v]);
}

/* For one channel or two. */
ALWAYS_INLINE void channels_transform(Planes out, Planes in, size_t channels, const float *matrix,
                                      size_t rows)
{
    Floats sums[2][STEP_ROWS][ROW_VECTORS] = {0};
    for (size_t top = 0; top < rows / 2; top += END_ROWS) {
        UNROLLED
        for (size_t r = 0; r < STEP_ROWS; r++) {
            size_t row = r < END_ROWS ? top + r : rows - STEP_ROWS - top + r;
            UNROLLED
            for (size_t c = 0; c < channels; c++)
                row_add(sums[c][r], matrix + row * RATE_BLOCK, in.samples[c * in.stride + row]);
        }
    }
    UNROLLED
    for (size_t i = 0; i < channels * ROW_VECTORS; i++) {
        size_t c = i / ROW_VECTORS;
        size_t v = i % ROW_VECTORS;
        Floats total = sums[c][0][v];
        UNROLLED
        for (size_t r = 1; r < STEP_ROWS; r++)
            total += sums[c][r][v];
        floats_store(out.samples + c * out.stride + v * FLOAT_LANES, total);
    }
}

static void transform(Planes out, Planes in, size_t channels, const float *matrix, size_t rows)
{
    size_t c = 0;
    for (; c + 2 <= channels; c += 2)
        channels_transform(planes_from(out, c), planes_from(in, c), 2, matrix, rows);
    if (c < channels)
        channels_transform(planes_from(out, c), planes_from(in, c), 1, matrix, rows);
}

/* ---- Windows: each tap has a lane ---- */

/* Four windows on two channels give enough separate sums to keep the multipliers busy, and each
 * load of weights serves twice. */
enum {
    TILE_WINDOWS = 4,
    TILE_CHANNELS = 2,
    TILE_SUMS = TILE_WINDOWS * TILE_CHANNELS,
};

/* The sums of neighbouring lanes: those of `a`, then those of `b`. */
ALWAYS_INLINE Floats floats_add_neighbours(Floats a, Floats b)
{
#if VECTOR_BYTES == 64
    __m512i even = _mm512_setr_epi32(0, 2, 4, 6, 8, 10, 12, 14, 16, 18, 20, 22, 24, 26, 28, 30);
    __m512i odd = _mm512_setr_epi32(1, 3, 5, 7, 9, 11, 13, 15, 17, 19, 21, 23, 25, 27, 29, 31);
    return _mm512_permutex2var_ps(a, even, b) + _mm512_permutex2var_ps(a, odd, b);
#elif VECTOR_BYTES == 32
    __m256 sums = _mm256_shuffle_ps(a, b, 0x88) + _mm256_shuffle_ps(a, b, 0xDD);
    return (Floats)_mm256_permute4x64_pd((__m256d)sums, 0xD8);
#else
    return vpaddq_f32(a, b);
#endif
}

/* Leaves the total of each vector, in order, in the first lanes of the array. Every total is added
 * up in the same order, so a sample does not depend on its place in a tile. */
ALWAYS_INLINE void sums_total(Floats sums[TILE_SUMS])
{
    UNROLLED
    for (size_t level = 1; level <= (size_t)__builtin_ctz(FLOAT_LANES); level++) {
        UNROLLED
        for (size_t i = 0; i < TILE_SUMS / 2; i++)
            if (i == 0 || i << level < TILE_SUMS)
                sums[i] = floats_add_neighbours(sums[2 * i], sums[2 * i + 1]);
    }
}

ALWAYS_INLINE void tile_weigh(Planes out, Planes in, size_t channels, const Window *windows,
                              size_t count, size_t taps)
{
    Floats sums[TILE_SUMS] = {0};
    for (size_t k = 0; k < taps; k += FLOAT_LANES) {
        UNROLLED
        for (size_t i = 0; i < count; i++) {
            Floats weights = floats_load(windows[i].weights + k);
            UNROLLED
            for (size_t c = 0; c < channels; c++) {
                Floats *sum = &sums[c * TILE_WINDOWS + i];
                const float *samples = in.samples + c * in.stride + windows[i].start;
                *sum = floats_fma(floats_load(samples + k), weights, *sum);
            }
        }
    }
    sums_total(sums);
    float totals[TILE_SUMS];
    memcpy(totals, sums, sizeof totals);
    UNROLLED
    for (size_t c = 0; c < channels; c++)
        memcpy(out.samples + c * out.stride, totals + c * TILE_WINDOWS, count * sizeof *totals);
}

ALWAYS_INLINE void channels_weigh(Planes out, Planes in, size_t channels, const Window *windows,
                                  size_t count, size_t taps)
{
    size_t i = 0;
    for (; i + TILE_WINDOWS <= count; i += TILE_WINDOWS)
        tile_weigh((Planes){out.samples + i, out.stride}, in, channels, windows + i, TILE_WINDOWS,
                   taps);
    for (; i < count; i++)
        tile_weigh((Planes){out.samples + i, out.stride}, in, channels, windows + i, 1, taps);
}

static void weigh(Planes out, Planes in, size_t channels, const Window *windows, size_t count,
                  size_t taps)
{
    size_t c = 0;
    for (; c + TILE_CHANNELS <= channels; c += TILE_CHANNELS)
        channels_weigh(planes_from(out, c), planes_from(in, c), TILE_CHANNELS, windows, count,
                       taps);
    if (c < channels)
        channels_weigh(planes_from(out, c), planes_from(in, c), 1, windows, count, taps);
}

static void blend(float *weights, const float *cubics, float x, size_t taps)
{
    Floats xs = floats_spread(x);
    for (size_t k = 0; k < taps; k += FLOAT_LANES) {
        Floats value = floats_load(cubics + 3 * taps + k);
        value = floats_fma(value, xs, floats_load(cubics + 2 * taps + k));
        value = floats_fma(value, xs, floats_load(cubics + taps + k));
        floats_store(weights + k, floats_fma(value, xs, floats_load(cubics + k)));
    }
}

const RateKernels KERNEL(rate_kernels) = {transform, weigh, blend, .weigh_ns = 1.2 / FLOAT_LANES,
                                          .blend_ns = 2.4 / FLOAT_LANES};
