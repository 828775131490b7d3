/* Vectors as wide as the instruction set being built for, and the few operations on them that the
 * compiler's vector extensions cannot spell. Fusing is explicit, so all sets give the same bits. */
#pragma once

#include "entries.h"

#include <string.h>

#if defined(__AVX512F__)
#include <immintrin.h>
#define VECTOR_BYTES 64
#elif defined(__AVX2__)
#include <immintrin.h>
#define VECTOR_BYTES 32
#else
#include <arm_neon.h>
#define VECTOR_BYTES 16
#endif

/* For code that must see its caller's constants, so that its arrays become registers. */
#define ALWAYS_INLINE static inline __attribute__((always_inline))
#if defined(RTM_SANITIZED)
#define UNROLLED /* with a check at every access, unrolling takes the compiler minutes */
#elif defined(__clang__)
#define UNROLLED _Pragma("clang loop unroll(full)")
#else
#define UNROLLED _Pragma("GCC unroll 16")
#endif

typedef float Floats __attribute__((vector_size(VECTOR_BYTES)));
typedef double Doubles __attribute__((vector_size(VECTOR_BYTES)));
typedef int64_t Mask __attribute__((vector_size(VECTOR_BYTES)));

enum {
    FLOAT_LANES = VECTOR_BYTES / sizeof(float),
    PAIR_LANES = VECTOR_BYTES / sizeof(Pair),
};

ALWAYS_INLINE Floats floats_load(const float *from)
{
    Floats v;
    memcpy(&v, from, sizeof v);
    return v;
}

/* For a value that serves twice: compilers would rather repeat the load for each use. */
ALWAYS_INLINE Floats floats_load_once(const float *from)
{
    Floats v = floats_load(from);
#if defined(__x86_64__)
    __asm__("" : "+v"(v));
#endif
    return v;
}

ALWAYS_INLINE Floats floats_spread(float value)
{
    return value - (Floats){0};
}

ALWAYS_INLINE void floats_store(float *to, Floats v)
{
    memcpy(to, &v, sizeof v);
}

/* a * b + c, rounded once. */
ALWAYS_INLINE Doubles doubles_fma(Doubles a, Doubles b, Doubles c)
{
#if VECTOR_BYTES == 64
    return _mm512_fmadd_pd(a, b, c);
#elif VECTOR_BYTES == 32
    return _mm256_fmadd_pd(a, b, c);
#else
    return vfmaq_f64(c, a, b);
#endif
}

ALWAYS_INLINE Floats floats_fma(Floats a, Floats b, Floats c)
{
#if VECTOR_BYTES == 64
    return _mm512_fmadd_ps(a, b, c);
#elif VECTOR_BYTES == 32
    return _mm256_fmadd_ps(a, b, c);
#else
    return vfmaq_f32(c, a, b);
#endif
}

ALWAYS_INLINE Doubles doubles_select(Mask mask, Doubles if_set, Doubles if_clear)
{
    return (Doubles)((mask & (Mask)if_set) | (~mask & (Mask)if_clear));
}

/* Moves each pair up one place, drops the last, and puts `first` in the room made. */
ALWAYS_INLINE Doubles doubles_push(Doubles v, const Pair *first)
{
#if VECTOR_BYTES == 64
    Doubles spread = _mm512_broadcast_f64x2(_mm_loadu_pd(first->lane));
    return (Doubles)_mm512_alignr_epi64((__m512i)v, (__m512i)spread, 6);
#elif VECTOR_BYTES == 32
    Doubles low = _mm256_castpd128_pd256(_mm_loadu_pd(first->lane));
    return _mm256_insertf128_pd(low, _mm256_castpd256_pd128(v), 1);
#else
    (void)v;
    return vld1q_f64(first->lane);
#endif
}

ALWAYS_INLINE void doubles_store_last(Pair *to, Doubles v)
{
#if VECTOR_BYTES == 64
    _mm_storeu_pd(to->lane, _mm512_extractf64x2_pd(v, 3));
#elif VECTOR_BYTES == 32
    _mm_storeu_pd(to->lane, _mm256_extractf128_pd(v, 1));
#else
    vst1q_f64(to->lane, v);
#endif
}
