/* A sound file or a pipe, read as interleaved floats. docs/reference/sound-files.md has the rules.
 */
#ifndef RTM_CLI_READER_H
#define RTM_CLI_READER_H

#include "container.h"
#include "conversion.h"

#include <soundfile/decoder.h>

typedef struct Reader {
    const char *name;
    SoundShape shape;
    uint64_t position; /* samples of each channel that have been read */
    bool ended;

    int descriptor;
    SoundShape first; /* `shape` as the file has it: the caller may give that another layout */
    Link link;
    Decoder *decoder; /* NULL after the last link */
    Conversion *conversion;
    bool has_converted;

    /* What the links so far have left out. */
    Losses losses;
    uint64_t junk;
    uint64_t not_finite;
} Reader;

/* "-" is stdin. */
Status reader_open(Reader *reader, const char *path);

/* Reads `length` samples of each channel, or fewer at the end, where it warns of any damage. */
Status reader_read(Reader *reader, float *samples, size_t length, size_t *got);

/* A zeroed Reader is allowed. */
void reader_close(Reader *reader);

#endif
