/* Whether a sound file's header tells the truth about its length. libsndfile believes a length of
 * 0, and tells of one that is too great only in its log, which a file's tags can fill. */
#ifndef RTM_SOUNDFILE_EXTENT_H
#define RTM_SOUNDFILE_EXTENT_H

#include <stdbool.h>
#include <stdint.h>

typedef struct Extent {
    bool is_truncated;  /* its header claims more than there is */
    bool is_unfinished; /* its header claims less, and was never given the real length */
    uint64_t surplus; /* bytes that may be samples, past a length that is given but may be stale */

    /* The samples of an unfinished file. */
    uint64_t offset, bytes;
    bool is_big_endian;
} Extent;

/* Knows WAV, RF64, W64, AIFF, CAF, AU and Ogg, and gives zeros for any other file,
 * or for one whose position is not its start. */
Extent extent_measure(int file);

/* Whether a chunk's size is what a program writes when it does not know the length yet. */
bool size_is_placeholder(uint64_t bytes);

#endif
