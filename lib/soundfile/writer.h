/* A sound file or a pipe, written from interleaved floats. A file appears only when whole. */
#pragma once

#include "container.h"
#include "wav.h"

#include <file/temporary_file.h>

enum {
    OPUS_NUMBERED_CHANNELS = 9,
    /* The first page: its own header, OpusHead, and a stream for each channel. */
    OPUS_NUMBERED_PAGE_BYTES = 28 + 21 + OPUS_NUMBERED_CHANNELS,
};

typedef struct Writer {
    const char *name;
    uint64_t position; /* samples of each channel that have been written */
    Problem problem;   /* why a call gave false */

    WarningListener listener;
    TemporaryFile temporary;
    SNDFILE *file;
    SF_INFO info;
    Arrangement arrangement;
    size_t width; /* channels that libsndfile is given, of which any extra ones are silent */

    /* With a WAV header of our own, libsndfile writes only the samples, as SF_FORMAT_RAW. */
    WavForm form;
    WavFormat wav;

    unsigned char opus_page[OPUS_NUMBERED_PAGE_BYTES];
    sf_count_t flac_tag_at;
    sf_count_t shift;        /* from libsndfile's offsets to the file's */
    sf_count_t offset, size; /* bytes, as libsndfile counts them */
    int error;               /* the first errno value */
    uint64_t clipped;
} Writer;

/* "-" is stdout. The writer must stay where it is. */
bool writer_open(Writer *writer, const char *path, const SoundShape *shape,
                 WarningListener listener);

bool writer_write(Writer *writer, const float *samples, size_t length);

/* Completes the file, and warns if it clipped. `durable` is as for temporary_file_commit. */
bool writer_finish(Writer *writer, bool durable);

/* Discards a file that was not finished. A zeroed Writer is allowed. */
void writer_close(Writer *writer);
