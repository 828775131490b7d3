/* Conversion between floats and the formats in which cards, files and programs store PCM samples.
 * Full scale is a power of two both ways, so a sample that was decoded encodes as it was. Every
 * function may run in a frame. */
#pragma once

#include <stddef.h>

/* The order is that of the choices of `convert`, so a new format goes at the end. */
typedef enum SampleFormat {
    SAMPLE_S16_LE,
    SAMPLE_S16_BE,
    SAMPLE_S24_LE, /* in three bytes */
    SAMPLE_S24_BE,
    SAMPLE_S24_32_LE, /* in the low three bytes of four */
    SAMPLE_S24_32_BE,
    SAMPLE_S32_LE,
    SAMPLE_S32_BE,
    SAMPLE_F32_LE,
    SAMPLE_F32_BE,
    SAMPLE_F64_LE,
    SAMPLE_F64_BE,
    SAMPLE_U8,
    SAMPLE_S8,
    SAMPLE_MULAW,
    SAMPLE_ALAW,
    SAMPLE_FORMATS,
} SampleFormat;

/* As users write them, such as "s16le". The list ends with NULL. */
extern const char *const sample_format_names[SAMPLE_FORMATS + 1];

/* In bytes. */
size_t sample_size(SampleFormat format);

/* Integers are rounded to the nearest and clipped, and NaN becomes silence. Floats keep their
 * values. */
void sample_encode(SampleFormat format, void *to, const float *from, size_t count);

/* What is not a finite float becomes silence: a task must not be blamed for what it was given. */
void sample_decode(SampleFormat format, float *to, const void *from, size_t count);

/* The distance from one sample to the next on each side, as for one channel among several. */
typedef struct SampleStrides {
    size_t bytes;  /* of the encoded samples */
    size_t floats; /* of the decoded ones */
} SampleStrides;

void sample_encode_strided(SampleFormat format, void *to, const float *from, size_t count,
                           SampleStrides strides);
void sample_decode_strided(SampleFormat format, float *to, const void *from, size_t count,
                           SampleStrides strides);
