#include "wav_stream.h"

#include <soundfile/extent.h>
#include <soundfile/sndfile_decoder.h>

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

/* What a header claims, in bytes. */
typedef struct Sizes {
    uint32_t riff, data;
} Sizes;

static uint32_t size_get(const unsigned char *at)
{
    return (uint32_t)number_get(at, 4, false);
}

/* Copies up to the first sample of a WAV. */
static bool header_copy(Copy *copy, Sizes *sizes)
{
    const unsigned char *last = copy->last;
    if (!copy_bytes(copy, 12) || memcmp(last, "RIFF", 4) != 0 || memcmp(last + 8, "WAVE", 4) != 0)
        return false;
    sizes->riff = size_get(last + 4);
    while (copy_bytes(copy, 8)) {
        uint32_t size = size_get(last + 4);
        sizes->data = size;
        if (memcmp(last, "data", 4) == 0)
            return true;
        if (!copy_bytes(copy, (uint64_t)size + size % 2))
            break;
    }
    return false;
}

/* Such a file was written whole, so tags may follow its samples, and only its end shows where. */
static bool header_lacks_only_data_size(Sizes sizes, off_t header_bytes)
{
    return sizes.data == 0 && sizes.riff > header_bytes && !size_is_placeholder(sizes.riff);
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
    Sizes sizes = {0};
    bool is_wav = header_copy(&copy, &sizes);
    off_t copied = lseek(stream->spool, 0, SEEK_CUR);
    if (is_wav && !header_lacks_only_data_size(sizes, copied))
        stream->decoder = sndfile_decoder_open_pipe(
            &(FileRange){.file = stream->spool, .size = (uint64_t)copied}, pipe);
    if (!stream->decoder)
        copy_bytes(&copy, UINT64_MAX);
    lseek(stream->spool, 0, SEEK_SET);
    return copy.error;
}
