/* The two companding laws of ITU-T G.711. A code is a sign, a segment of three bits and a step of
 * four, and stands for the middle of its step. Levels are on the scale of 16-bit samples.
 *
 * Signs and segments are as good as random, so they are worked out with no branch. */
#pragma once

#include <math.h>
#include <stdbool.h>
#include <stdint.h>

enum {
    G711_SIGN = 0x80,
    G711_FULL_SCALE = 32768,
    MULAW_BIAS = 132, /* puts the start of each segment at a power of two */
    MULAW_INVERTED = 0xff,
    ALAW_INVERTED = 0x55,
};

/* NaN counts as silence. */
static inline unsigned g711_magnitude(double level, unsigned bias)
{
    double size = fabs(level) + bias;
    if (__builtin_expect(size < INT16_MAX, true))
        return (unsigned)size;
    return isnan(size) ? bias : INT16_MAX;
}

/* Segment 1 starts at 256, and each is twice as long as the last. */
static inline unsigned g711_segment(unsigned magnitude)
{
    return 24 - (unsigned)__builtin_clz(magnitude | 128);
}

static inline unsigned g711_code(bool sign, unsigned segment, unsigned step)
{
    return (unsigned)sign * G711_SIGN | segment << 4 | (step & 15);
}

static inline int g711_level(bool negative, unsigned magnitude)
{
    return (1 - 2 * negative) * (int)magnitude;
}

static inline uint8_t mulaw_encode(double level)
{
    unsigned magnitude = g711_magnitude(level, MULAW_BIAS);
    unsigned segment = g711_segment(magnitude);
    return (uint8_t)(g711_code(level < 0, segment, magnitude >> (segment + 3)) ^ MULAW_INVERTED);
}

static inline int mulaw_decode(uint8_t byte)
{
    unsigned code = byte ^ MULAW_INVERTED;
    unsigned half_steps = 32 + 2 * (code & 15) + 1;
    return g711_level(code & G711_SIGN, (half_steps << ((code >> 4 & 7) + 2)) - MULAW_BIAS);
}

/* A-law's lowest segment starts at 0, and has the same steps as the next. */
static inline uint8_t alaw_encode(double level)
{
    unsigned magnitude = g711_magnitude(level, 0);
    unsigned segment = g711_segment(magnitude);
    unsigned step = magnitude >> (segment + (segment == 0) + 3);
    return (uint8_t)(g711_code(!(level < 0), segment, step) ^ ALAW_INVERTED);
}

static inline int alaw_decode(uint8_t byte)
{
    unsigned code = byte ^ ALAW_INVERTED;
    unsigned segment = code >> 4 & 7;
    unsigned half_steps = 32U * (segment != 0) + 2 * (code & 15) + 1;
    return g711_level(!(code & G711_SIGN), half_steps << (segment + (segment == 0) + 2));
}
