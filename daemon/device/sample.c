#include "sample.h"

#include <math.h>
#include <stdint.h>
#include <string.h>

size_t sample_size(SampleFormat format)
{
    return format == SAMPLE_S16 ? 2 : format == SAMPLE_S24_PACKED ? 3 : 4;
}

static inline int32_t quantise(float sample, unsigned bits)
{
    double full = (double)(UINT32_C(1) << (bits - 1));
    double scaled = isnan(sample) ? 0 : sample * full;
    return (int32_t)lrint(scaled < -full ? -full : scaled > full - 1 ? full - 1 : scaled);
}

static inline void encode_integers(char *to, const float *from, size_t count, unsigned bits,
                                   size_t size)
{
    for (size_t i = 0; i < count; i++) {
        int32_t value = quantise(from[i], bits);
        memcpy(to + i * size, &value, size);
    }
}

void sample_encode(SampleFormat format, void *to, const float *from, size_t count)
{
    if (format == SAMPLE_FLOAT)
        memcpy(to, from, count * sizeof *from);
    else if (format == SAMPLE_S32)
        encode_integers(to, from, count, 32, 4);
    else if (format == SAMPLE_S24_PACKED)
        encode_integers(to, from, count, 24, 3);
    else if (format == SAMPLE_S24)
        encode_integers(to, from, count, 24, 4);
    else
        encode_integers(to, from, count, 16, 2);
}

/* Shifting to the top gives the sign, and drops a padding byte, which may hold anything. */
static inline void decode_integers(float *to, const char *from, size_t count, unsigned bits,
                                   size_t size)
{
    for (size_t i = 0; i < count; i++) {
        uint32_t value = 0;
        memcpy(&value, from + i * size, size);
        to[i] = (float)(int32_t)(value << (32 - bits)) * 0x1p-31F;
    }
}

static void decode_floats(float *to, const void *from, size_t count)
{
    memcpy(to, from, count * sizeof *to);
    for (size_t i = 0; i < count; i++)
        to[i] = isfinite(to[i]) ? to[i] : 0;
}

void sample_decode(SampleFormat format, float *to, const void *from, size_t count)
{
    if (format == SAMPLE_FLOAT)
        decode_floats(to, from, count);
    else if (format == SAMPLE_S32)
        decode_integers(to, from, count, 32, 4);
    else if (format == SAMPLE_S24_PACKED)
        decode_integers(to, from, count, 24, 3);
    else if (format == SAMPLE_S24)
        decode_integers(to, from, count, 24, 4);
    else
        decode_integers(to, from, count, 16, 2);
}
