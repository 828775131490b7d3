/* Choosing the format of a file that is to be written, and the order of its channels. An encoding
 * is one of libsndfile's subformats. */
#pragma once

#include "file_layout.h"
#include "shape.h"
#include "warning.h"

#include <wire/problem.h>

#include <sndfile.h>

/* Bytes in a sample of an encoding, or 0 for a codec that packs them in blocks. */
size_t encoding_bytes(int encoding);

/* Bits in the integers that it is made from, or 0 if it is made from floats. */
unsigned encoding_bits(int encoding);

/* Whether the extension names a format that rtm reads and cannot write. */
bool container_is_foreign(const char *path);

/* The container follows the extension of `path`. It is WAV by default, or RF64 if WAV might not
 * hold it all. */
bool container_choose(const char *path, const SoundShape *shape, SF_INFO *info,
                      WarningListener listener, Problem *problem);

typedef struct Arrangement {
    Reorder reorder;  /* into the container's order. Its layout is what the file is to say. */
    bool is_unstated; /* the layout is a guess, which a reader would make too */
} Arrangement;

/* Warns of positions that the container cannot hold, and refuses what would lose sound. */
bool container_arrange(const char *path, const SoundShape *shape, const SF_INFO *info,
                       Arrangement *arrangement, WarningListener listener, Problem *problem);
