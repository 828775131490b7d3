/* The pitch of each key, and one cycle of its waveform with no harmonic above half the rate. */
#pragma once

#include <stdint.h>

enum {
    KEYS = 128,
    KEYS_IN_GROUP = 3, /* neighbours share a cycle */
    GROUPS = (KEYS + KEYS_IN_GROUP - 1) / KEYS_IN_GROUP,
    CYCLE_BITS = 11,
    CYCLE_LENGTH = 1 << CYCLE_BITS,
};

typedef enum Shape {
    SHAPE_SINE,
    SHAPE_TRIANGLE,
    SHAPE_SAW,
    SHAPE_SQUARE,
} Shape;

/* The first sample comes again at the end, for interpolation. */
typedef struct Cycle {
    float samples[CYCLE_LENGTH + 1];
} Cycle;

/* A phase is a uint32_t that wraps once in a cycle. */
typedef struct Waves {
    double steps[KEYS]; /* of the phase, in one sample */
    Cycle cycles[GROUPS];
} Waves;

/* [service] `concert_a` is the pitch of key 69 as a fraction of the rate. Each cycle leaves room to
 * be bent up by `bend` semitones, so a note never has to change to another. */
void waves_draw(Waves *waves, Shape shape, double concert_a, double bend);

static inline float cycle_at(const Cycle *cycle, uint32_t phase)
{
    const float *pair = cycle->samples + (phase >> (32 - CYCLE_BITS));
    float between = (float)(phase << CYCLE_BITS) * 0x1p-32F;
    return pair[0] + between * (pair[1] - pair[0]);
}
