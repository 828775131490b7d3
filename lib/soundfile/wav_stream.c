#include "wav_stream.h"

#include "extent.h"
#include "sndfile_decoder.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

typedef struct Copy {
    int from, to; /* with -1 the bytes go nowhere */
    int error;
    unsigned char last[65536]; /* a short copy is left here whole */
} Copy;

/* False if the pipe ended first, or something failed. */
static bool copy_bytes(Copy *copy, uint64_t bytes)
{
    for (size_t kept = 0; bytes > 0 && !copy->error;) {
        kept %= sizeof copy->last;
        size_t room = sizeof copy->last - kept;
        ssize_t got = read(copy->from, copy->last + kept, bytes < room ? (size_t)bytes : room);
        if (got == 0)
            return false;
        errno = got < 0 ? errno : ENOSPC; /* what a short write means */
        if (got < 0 || (copy->to >= 0 && write(copy->to, copy->last + kept, (size_t)got) != got))
            copy->error = errno;
        kept += (size_t)got;
        bytes -= (uint64_t)got;
    }
    return !copy->error;
}

/* Copies up to the first sample of a WAV. False if the rest cannot be read as it comes. */
static bool header_copy(Copy *copy)
{
    const unsigned char *last = copy->last;
    uint64_t at = IFF_FIRST_CHUNK;
    if (!copy_bytes(copy, at) || memcmp(last, "RIFF", 4) != 0 || memcmp(last + 8, "WAVE", 4) != 0)
        return false;
    uint64_t riff_bytes = number_get(last + 4, 4, false);
    while (copy_bytes(copy, CHUNK_HEADER_BYTES)) {
        Chunk chunk = chunk_step(CHUNKS_IFF, false, last, &at);
        /* A file that lacks only the size of its data was written whole. Tags may follow its
         * samples, and only its end shows where. */
        if (memcmp(last, "data", 4) == 0)
            return chunk.bytes > 0 || riff_bytes <= chunk.offset || size_is_placeholder(riff_bytes);
        if (!copy_bytes(copy, at - chunk.offset))
            break;
    }
    return false;
}

static int spool_open(void)
{
    char path[PATH_MAX];
    const char *folder = getenv("TMPDIR");
    snprintf(path, sizeof path, "%s/rtm-XXXXXX", folder && *folder ? folder : "/tmp");
    int descriptor = mkostemp(path, O_CLOEXEC);
    if (descriptor >= 0)
        unlink(path);
    return descriptor;
}

int wav_stream_begin(int pipe, WavStream *stream)
{
    *stream = (WavStream){.spool = spool_open()};
    if (stream->spool < 0)
        return errno;
    Copy copy = {.from = pipe, .to = stream->spool};
    bool streams = header_copy(&copy);
    off_t copied = lseek(stream->spool, 0, SEEK_CUR);
    if (streams)
        stream->decoder = sndfile_decoder_open_pipe(
            &(FileRange){.file = stream->spool, .size = (uint64_t)copied}, pipe);
    if (!stream->decoder)
        copy_bytes(&copy, UINT64_MAX);
    lseek(stream->spool, 0, SEEK_SET);
    return copy.error;
}
