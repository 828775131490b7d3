/* What a sound is, apart from its samples. */
#pragma once

#include <signal/layout.h>

#define LENGTH_UNKNOWN UINT64_MAX
#define MOST_FILE_RATE 50000000 /* that the converters take */

typedef struct SoundShape {
    uint32_t rate, channels;
    uint64_t length; /* samples in each channel, at most; or LENGTH_UNKNOWN */
    int encoding;    /* one of libsndfile's subformats */
    bool insist;     /* on the encoding; else the nearest that the container has will do */

    /* A reader gives the channels in WAV's order. A writer takes them in any, and takes a layout
     * with another count of channels for the usual one. */
    Layout layout;
    bool layout_is_stated; /* by the file or its format, and not guessed from the count */
} SoundShape;

/* The whole number of samples at the rate `to` that is nearest to `length` at `from`. */
static inline uint64_t length_at_rate(uint64_t length, uint32_t from, uint32_t to)
{
    return length / from * to + (length % from * to + from / 2) / from;
}
