/* A sound file or a pipe, read as interleaved floats. docs/reference/sound-files.md has the rules.
 * FFmpeg's log and stderr belong to the whole process, so only one thread may read at a time. */
#pragma once

#include "conversion.h"
#include "decoder.h"
#include "warning.h"

#include <wire/problem.h>

typedef struct Reader {
    const char *name;
    SoundShape shape;
    uint64_t position; /* samples of each channel that have been read */
    bool ended;
    Problem problem; /* why a call gave false */

    WarningListener listener;
    int descriptor;
    SoundShape first; /* `shape` as the file has it: the caller may give that another layout */
    Piece piece;
    Decoder *decoder; /* NULL after the last piece */
    Conversion *conversion;
    bool has_converted;

    /* What the pieces so far have left out. */
    Losses losses;
    uint64_t junk;
    uint64_t not_finite;
} Reader;

/* "-" is stdin. */
bool reader_open(Reader *reader, const char *path, WarningListener listener);

/* Reads `length` samples of each channel, or fewer at the end, where it warns of any damage. */
bool reader_read(Reader *reader, float *samples, size_t length, size_t *got);

/* A zeroed Reader is allowed. */
void reader_close(Reader *reader);
