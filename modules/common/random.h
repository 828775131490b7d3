/* Repeatable random numbers, by SplitMix64: a counter, scrambled. */
#pragma once

#include <stddef.h>
#include <stdint.h>

typedef struct Random {
    uint64_t counter;
} Random;

static inline uint64_t random_next(Random *random)
{
    uint64_t bits = random->counter += 0x9e3779b97f4a7c15;
    bits = (bits ^ bits >> 30) * 0xbf58476d1ce4e5b9;
    bits = (bits ^ bits >> 27) * 0x94d049bb133111eb;
    return bits ^ bits >> 31;
}

/* Each use of random numbers, so that two modules with the same seed do not get the same ones. */
typedef enum RandomUse {
    RANDOM_NOISE,
    RANDOM_DITHER,
} RandomUse;

/* Every use, seed and channel starts at a place of its own in a cycle of 2^64. */
static inline Random random_start(RandomUse use, int32_t seed, size_t channel)
{
    Random origin = {(uint64_t)seed << 32 | (uint64_t)use << 16 | channel};
    return (Random){random_next(&origin)};
}

/* Between -1 and 1, with a triangular density and a variance of 1/6. */
static inline double random_triangular(Random *random)
{
    uint64_t bits = random_next(random);
    return (double)((int64_t)(bits >> 32) - (int64_t)(bits & UINT32_MAX)) * 0x1p-32;
}
