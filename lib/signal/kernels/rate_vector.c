#include "vector.h"

#include "rate.h"

static Planes planes_from(Planes planes, size_t channel)
{
    return (Planes){planes.samples + channel * planes.stride, planes.stride};
}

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

/* Four floats, over and over. */
ALWAYS_INLINE Floats floats_load_repeated(const float *from)
{
#if VECTOR_BYTES == 64
    return _mm512_broadcast_f32x4(_mm_loadu_ps(from));
#elif VECTOR_BYTES == 32
    return _mm256_set_m128(_mm_loadu_ps(from), _mm_loadu_ps(from));
#else
    return vld1q_f32(from);
#endif
}

/* ---- Matrices ---- */

/* Loads set the pace. Each output has four lanes, one for each row of a band, so one load of four
 * samples serves four vectors of weights, and those are all aligned. The bands from the top and
 * from the bottom have sums of their own where there are registers enough. */
enum {
    ENDS = VECTOR_BYTES == 32 ? 1 : 2
};

ALWAYS_INLINE void band_add(Floats sums[2][RATE_BAND], Planes in, size_t channels,
                            const float *columns, size_t row)
{
    UNROLLED
    for (size_t v = 0; v < RATE_BAND; v++) {
        Floats weights = floats_load_once(columns + row * RATE_BLOCK + v * FLOAT_LANES);
        UNROLLED
        for (size_t c = 0; c < channels; c++)
            sums[c][v] = floats_fma(floats_load_repeated(in.samples + c * in.stride + row), weights,
                                    sums[c][v]);
    }
}

/* Makes one vector of outputs, for one channel or two. */
ALWAYS_INLINE void columns_transform(Planes out, Planes in, size_t channels, const float *columns,
                                     size_t rows)
{
    Floats sums[2][2][RATE_BAND] = {0};
    for (size_t top = 0; top < rows / 2; top += RATE_BAND) {
        band_add(sums[0], in, channels, columns, top);
        band_add(sums[ENDS - 1], in, channels, columns, rows - RATE_BAND - top);
    }
    UNROLLED
    for (size_t c = 0; c < channels; c++) {
        Floats *total = sums[0][c];
        UNROLLED
        for (size_t v = 0; v < RATE_BAND; v++)
            total[v] += sums[1][c][v];
        floats_store(out.samples + c * out.stride,
                     floats_add_neighbours(floats_add_neighbours(total[0], total[1]),
                                           floats_add_neighbours(total[2], total[3])));
    }
}

static void transform(Planes out, Planes in, size_t channels, const float *matrix, size_t rows)
{
    for (size_t column = 0; column < RATE_BLOCK; column += FLOAT_LANES) {
        const float *columns = matrix + matrix_index(0, column);
        Planes part = {out.samples + column, out.stride};
        size_t c = 0;
        for (; c + 2 <= channels; c += 2)
            columns_transform(planes_from(part, c), planes_from(in, c), 2, columns, rows);
        if (c < channels)
            columns_transform(planes_from(part, c), planes_from(in, c), 1, columns, rows);
    }
}

/* ---- Windows ---- */

/* Four windows on two channels give enough separate sums to keep the multipliers busy, and each
 * load of weights serves twice. */
enum {
    TILE_WINDOWS = 4,
    TILE_CHANNELS = 2,
    TILE_SUMS = TILE_WINDOWS * TILE_CHANNELS,
};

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

ALWAYS_INLINE void span_weigh(Floats sums[TILE_SUMS], Planes in, size_t channels,
                              const Window *windows, size_t count, size_t first, size_t taps)
{
    size_t end = taps - first < RATE_TAP_SPAN ? taps : first + RATE_TAP_SPAN;
    for (size_t k = first; k < end; k += FLOAT_LANES) {
        UNROLLED
        for (size_t i = 0; i < count; i++) {
            Floats weights = floats_load_once(windows[i].weights + k);
            UNROLLED
            for (size_t c = 0; c < channels; c++) {
                Floats *sum = &sums[c * TILE_WINDOWS + i];
                const float *samples = in.samples + c * in.stride + windows[i].start;
                *sum = floats_fma(floats_load(samples + k), weights, *sum);
            }
        }
    }
}

ALWAYS_INLINE void tile_weigh(Planes out, Planes in, size_t channels, const Window *windows,
                              size_t count, size_t taps)
{
    Floats sums[TILE_SUMS] = {0};
    span_weigh(sums, in, channels, windows, count, 0, taps);
    for (size_t first = RATE_TAP_SPAN; first < taps; first += RATE_TAP_SPAN) {
        Floats more[TILE_SUMS] = {0};
        span_weigh(more, in, channels, windows, count, first, taps);
        UNROLLED
        for (size_t i = 0; i < TILE_SUMS; i++)
            sums[i] += more[i];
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
