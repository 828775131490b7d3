/* Whether a sound file's header tells the truth about its length. libsndfile believes a length of
 * 0, and tells of one that is too great only in its log, which a file's tags can fill. */
#pragma once

#include "file_range.h"

typedef struct Extent {
    bool is_truncated;  /* its header claims more than there is */
    bool is_unfinished; /* its header claims less, and was never given the real length */
    uint64_t surplus; /* bytes that may be samples, past a length that is given but may be stale */

    /* The samples of an unfinished file. */
    uint64_t offset, bytes;
    bool is_big_endian;
} Extent;

/* Knows WAV, RF64, W64, AIFF, CAF and AU, and gives zeros for any other file. */
Extent extent_measure(const FileRange *range);

/* Whether a chunk's size is what a program writes when it does not know the length yet. */
bool size_is_placeholder(uint64_t bytes);
