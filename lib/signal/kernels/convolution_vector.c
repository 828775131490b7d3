#include "vector.h"

#include "convolution.h"

enum {
    TILE = 8,   /* vectors of output summed at once: enough to hide the latency of an FMA */
    SHARED = 4, /* taps that share each load of the input */
    COMPLEX_LANES = FLOAT_LANES / 2,
    ROW_TILE = VECTOR_BYTES == 32 ? 8 : 16, /* as the registers allow */
};

/* One lane for each complex number, with the real part in its low half. */
typedef uint64_t Packed __attribute__((vector_size(VECTOR_BYTES)));
typedef uint32_t Parts __attribute__((vector_size(VECTOR_BYTES / 2)));

/* Unaligned loads are what limits a FIR. Taps a whole vector apart meet the same input in adjacent
 * vectors of the output, so they are taken together. */
ALWAYS_INLINE void fir_add_shared(Floats *sums, int vectors, const float *in, const float *taps)
{
    Floats spread[SHARED];
    UNROLLED
    for (int t = 0; t < SHARED; t++)
        spread[t] = floats_spread(taps[t * FLOAT_LANES]);
    UNROLLED
    for (int v = 1 - SHARED; v < vectors; v++) {
        Floats input = floats_load_once(in + v * FLOAT_LANES);
        UNROLLED
        for (int t = 0; t < SHARED; t++)
            if (v + t >= 0 && v + t < vectors)
                sums[v + t] = floats_fma(spread[t], input, sums[v + t]);
    }
}

ALWAYS_INLINE void fir_tile(float *out, const float *in, const float *taps, size_t count,
                            int vectors)
{
    Floats sums[TILE] = {0};
    for (size_t group = 0; group < count; group += SHARED * FLOAT_LANES) {
#pragma GCC unroll 1
        for (size_t k = group; k < group + FLOAT_LANES; k++)
            fir_add_shared(sums, vectors, in - k, taps + k);
    }
    UNROLLED
    for (int v = 0; v < vectors; v++)
        floats_store(out + v * FLOAT_LANES, floats_load(out + v * FLOAT_LANES) + sums[v]);
}

static void fir_batch(float *out, const float *in, const float *taps, size_t count, size_t length)
{
    size_t vectors = (length + FLOAT_LANES - 1) / FLOAT_LANES;
    for (; vectors >= TILE; vectors -= TILE, in += TILE * FLOAT_LANES, out += TILE * FLOAT_LANES)
        fir_tile(out, in, taps, count, TILE);
    UNROLLED
    for (int rest = 1; rest < TILE; rest++)
        if (vectors == (size_t)rest)
            fir_tile(out, in, taps, count, rest);
}

static void fir(float *out, const float *in, const float *taps, size_t count, size_t length)
{
    for (size_t k = 0; k < count; k += FIR_BATCH)
        fir_batch(out, in - k, taps + k, count - k < FIR_BATCH ? count - k : FIR_BATCH, length);
}

ALWAYS_INLINE Floats complex_load(const Complex *from)
{
    return floats_load((const float *)from);
}

ALWAYS_INLINE void complex_store(Complex *to, Floats v)
{
    floats_store((float *)to, v);
}

ALWAYS_INLINE Floats complex_spread(const Complex *from)
{
    uint64_t bits;
    memcpy(&bits, from, sizeof bits);
    return (Floats)(bits + (Packed){0});
}

#if VECTOR_BYTES == 64
#define SWAP_PARTS(v) _mm512_permute_ps(v, 0xb1)
#define REAL_PARTS _mm512_moveldup_ps
#define IMAGINARY_PARTS _mm512_movehdup_ps
#define FMA_SUBTRACTING_REAL _mm512_fmaddsub_ps
#define FMA_SUBTRACTING_IMAGINARY _mm512_fmsubadd_ps
#elif VECTOR_BYTES == 32
#define SWAP_PARTS(v) _mm256_permute_ps(v, 0xb1)
#define REAL_PARTS _mm256_moveldup_ps
#define IMAGINARY_PARTS _mm256_movehdup_ps
#define FMA_SUBTRACTING_REAL _mm256_fmaddsub_ps
#define FMA_SUBTRACTING_IMAGINARY _mm256_fmsubadd_ps
#else
#define SWAP_PARTS vrev64q_f32
#define REAL_PARTS(v) vtrn1q_f32(v, v)
#define IMAGINARY_PARTS(v) vtrn2q_f32(v, v)
#define FMA_SUBTRACTING_REAL(a, b, c) floats_fma(a, b, (Floats){-1, 1, -1, 1} * (c))
#define FMA_SUBTRACTING_IMAGINARY(a, b, c) floats_fma(a, b, (Floats){1, -1, 1, -1} * (c))
#endif

ALWAYS_INLINE Floats complex_times(Floats a, Floats b)
{
    return FMA_SUBTRACTING_REAL(a, REAL_PARTS(b), SWAP_PARTS(a) * IMAGINARY_PARTS(b));
}

/* a * b + c, whose real part is negated twice on the way. */
ALWAYS_INLINE Floats complex_fma(Floats a, Floats b, Floats c)
{
    Floats crossed = FMA_SUBTRACTING_REAL(SWAP_PARTS(a), IMAGINARY_PARTS(b), c);
    return FMA_SUBTRACTING_REAL(a, REAL_PARTS(b), crossed);
}

ALWAYS_INLINE Floats complex_times_conjugate(Floats a, Floats b)
{
    return FMA_SUBTRACTING_IMAGINARY(a, REAL_PARTS(b), SWAP_PARTS(a) * IMAGINARY_PARTS(b));
}

ALWAYS_INLINE Packed parts_load(const float *from)
{
    Parts parts;
    memcpy(&parts, from, sizeof parts);
    return __builtin_convertvector(parts, Packed);
}

static void fold(Complex *strip, const float *re, const float *im, const Complex *turns,
                 StripShape shape)
{
    for (size_t r = 0; r < shape.rows; r++, re += ROW_LENGTH, im += ROW_LENGTH) {
        Floats turn = complex_spread(turns + r);
        for (size_t c = 0; c < shape.columns; c += COMPLEX_LANES, strip += COMPLEX_LANES) {
            Floats joined = (Floats)(parts_load(re + c) | parts_load(im + c) << 32);
            complex_store(strip, complex_times(joined, turn));
        }
    }
}

static void unfold(float *im, const Complex *strip, const Complex *turns, StripShape shape)
{
    for (size_t r = 0; r < shape.rows; r++, im += ROW_LENGTH) {
        Floats turn = complex_spread(turns + r);
        for (size_t c = 0; c < shape.columns; c += COMPLEX_LANES, strip += COMPLEX_LANES) {
            Packed turned = (Packed)complex_times_conjugate(complex_load(strip), turn);
            Parts parts = __builtin_convertvector(turned >> 32, Parts);
            memcpy(im + c, &parts, sizeof parts);
        }
    }
}

static void scatter(Complex *grid, const Complex *strip, const Complex *turns, StripShape shape)
{
    for (size_t r = 0, i = 0; r < shape.rows; r++, grid += ROW_LENGTH)
        for (size_t c = 0; c < shape.columns; c += COMPLEX_LANES, i += COMPLEX_LANES)
            complex_store(grid + c,
                          complex_times(complex_load(strip + i), complex_load(turns + i)));
}

static void gather(Complex *strip, const Complex *grid, const Complex *turns, StripShape shape)
{
    for (size_t r = 0, i = 0; r < shape.rows; r++, grid += ROW_LENGTH) {
        for (size_t c = 0; c < shape.columns; c += COMPLEX_LANES, i += COMPLEX_LANES) {
            Floats turn = complex_load(turns + i);
            complex_store(strip + i, complex_times_conjugate(complex_load(grid + c), turn));
        }
    }
}

ALWAYS_INLINE void accumulate_tile(Row *sum, const Row *start, const Row *a, const Row *b,
                                   size_t count, size_t first)
{
    Floats sums[ROW_TILE] = {0};
    for (size_t k = 0; k < count; k++) {
        UNROLLED
        for (size_t v = 0; v < ROW_TILE; v++) {
            size_t column = first + v * COMPLEX_LANES;
            sums[v] = complex_fma(floats_load_once(&a[k].at[column].re),
                                  floats_load_once(&b[k].at[column].re), sums[v]);
        }
    }
    UNROLLED
    for (size_t v = 0; v < ROW_TILE; v++) {
        size_t column = first + v * COMPLEX_LANES;
        complex_store(&sum->at[column], complex_load(&start->at[column]) + sums[v]);
    }
}

static void accumulate(Row *sum, const Row *start, const Row *a, const Row *b, size_t count)
{
    for (size_t first = 0; first < ROW_LENGTH; first += ROW_TILE * COMPLEX_LANES)
        accumulate_tile(sum, start, a, b, count, first);
}

static void add(float *sum, const float *in, size_t length)
{
    size_t i = 0;
    for (; i + FLOAT_LANES <= length; i += FLOAT_LANES)
        floats_store(sum + i, floats_load(sum + i) + floats_load(in + i));
    for (; i < length; i++)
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
    .tap_ns = 0.4 / FLOAT_LANES,
    .product_ns = 1.5,
    .transform_ns = 8,
};
