/* Prints the least time in ns that one float's multiply and add can take, with the instruction set
 * that this is built for: independent sums, all in registers. */
#include "clock.h"

#include <signal/kernels/vector.h>

#include <math.h>
#include <stdio.h>

enum {
    SUMS = 12,
    ROUNDS = 50000,
    TRIES = 1000,
};

static volatile float opaque = 0.5F;

static double try_ns(void)
{
    Floats half = opaque + (Floats){0};
    Floats sums[SUMS];
    UNROLLED
    for (int i = 0; i < SUMS; i++)
        sums[i] = half + opaque;
    double start = clock_ns(CLOCK_MONOTONIC);
    for (int round = 0; round < ROUNDS; round++) {
        UNROLLED
        for (int i = 0; i < SUMS; i++)
            sums[i] = floats_fma(half, half, sums[i]);
    }
    UNROLLED
    for (int i = 0; i < SUMS; i++)
        opaque = sums[i][0] > 0 ? 0.5F : sums[i][FLOAT_LANES - 1];
    return clock_ns(CLOCK_MONOTONIC) - start;
}

int main(void)
{
    double best = INFINITY;
    for (int i = 0; i < TRIES; i++)
        best = fmin(best, try_ns());
    printf("%.6f\n", best / (ROUNDS * SUMS * FLOAT_LANES));
    return 0;
}
