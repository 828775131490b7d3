/* Conversion between float32 and the little-endian sample formats of cards and files. */
#ifndef RTM_DAEMON_SAMPLE_H
#define RTM_DAEMON_SAMPLE_H

#include <stddef.h>

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "samples are stored as they are held");

/* The best first. Zero bytes are silence in all of them. */
typedef enum SampleFormat {
    SAMPLE_FLOAT,
    SAMPLE_S32,
    SAMPLE_S24_PACKED, /* in three bytes */
    SAMPLE_S24,        /* in the low three bytes of four */
    SAMPLE_S16,
    SAMPLE_FORMATS,
} SampleFormat;

size_t sample_size(SampleFormat format);

/* Full scale is a power of two both ways, so that what was decoded encodes as it was. Integers
 * are rounded to nearest and clamped, and NaN becomes 0. Floats are not changed. */
void sample_encode(SampleFormat format, void *to, const float *from, size_t count);

/* NaN and infinity become 0: tasks must not be blamed for what they were given. */
void sample_decode(SampleFormat format, float *to, const void *from, size_t count);

#endif
