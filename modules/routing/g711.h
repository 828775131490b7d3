/* The two companding laws of ITU-T G.711. A code is a sign, a segment of three bits and a step of
 * four, and stands for the middle of its step. Levels are on the scale of 16-bit samples. */
#ifndef ROUTING_G711_H
#define ROUTING_G711_H

#include <stdint.h>

enum {
    G711_SIGN = 0x80,
    G711_FULL_SCALE = 32768,
    MULAW_BIAS = 132, /* puts the start of each segment at a power of two */
    MULAW_INVERTED = 0xff,
    ALAW_INVERTED = 0x55,
};

/* For a magnitude from 128 to 32767: segment 0 starts at 128, and each is twice the last. */
static inline unsigned g711_compress(unsigned magnitude)
{
    unsigned segment = 24 - (unsigned)__builtin_clz(magnitude);
    return segment << 4 | (magnitude >> (segment + 3) & 15);
}

static inline int g711_expand(unsigned code)
{
    return (int)((2 * (code & 15) + 33) << ((code >> 4 & 7) + 2));
}

static inline uint8_t mulaw_encode(double level)
{
    double biased = (level < 0 ? -level : level) + MULAW_BIAS;
    unsigned code = g711_compress(biased < G711_FULL_SCALE ? (unsigned)biased : INT16_MAX);
    return (uint8_t)((level < 0 ? code | G711_SIGN : code) ^ MULAW_INVERTED);
}

static inline int mulaw_decode(uint8_t byte)
{
    unsigned code = byte ^ MULAW_INVERTED;
    int magnitude = g711_expand(code) - MULAW_BIAS;
    return code & G711_SIGN ? -magnitude : magnitude;
}

/* A-law's lowest segment runs from 0 to 256, in the same steps as the next. */
static inline uint8_t alaw_encode(double level)
{
    double size = level < 0 ? -level : level;
    unsigned magnitude = size < G711_FULL_SCALE ? (unsigned)size : INT16_MAX;
    unsigned code = magnitude < 256 ? magnitude >> 4 : g711_compress(magnitude);
    return (uint8_t)((level < 0 ? code : code | G711_SIGN) ^ ALAW_INVERTED);
}

static inline int alaw_decode(uint8_t byte)
{
    unsigned code = byte ^ ALAW_INVERTED;
    int magnitude = code & 0x70 ? g711_expand(code) : (int)(code & 15) * 16 + 8;
    return code & G711_SIGN ? magnitude : -magnitude;
}

#endif
