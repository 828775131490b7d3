#include "wav_stream.h"

#include "soundfile/extent.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum {
    TAG_PCM = 1,
    TAG_FLOAT = 3,
    TAG_ALAW = 6,
    TAG_ULAW = 7,
};

static unsigned char *number_put(unsigned char *at, uint64_t value, size_t bytes)
{
    for (size_t i = 0; i < bytes; i++)
        *at++ = (unsigned char)(value >> 8 * i);
    return at;
}

static unsigned char *word_put(unsigned char *at, const char *word)
{
    return mempcpy(at, word, strlen(word));
}

static unsigned tag_of(int encoding)
{
    if (encoding == SF_FORMAT_ULAW || encoding == SF_FORMAT_ALAW)
        return encoding == SF_FORMAT_ULAW ? TAG_ULAW : TAG_ALAW;
    return encoding_bits(encoding) ? TAG_PCM : TAG_FLOAT;
}

void wav_stream_make_header(const SF_INFO *info, uint64_t length,
                            unsigned char header[WAV_HEADER_SIZE])
{
    int encoding = info->format & SF_FORMAT_SUBMASK;
    uint64_t block = encoding_bytes(encoding) * (size_t)info->channels;
    bool known = length <= (UINT32_MAX - WAV_HEADER_SIZE) / block;
    unsigned char *at = word_put(header, "RIFF");
    at = number_put(at, known ? length * block + WAV_HEADER_SIZE - 8 : UINT32_MAX, 4);
    at = word_put(at, "WAVEfmt ");
    at = number_put(at, 16, 4);
    at = number_put(at, tag_of(encoding), 2);
    at = number_put(at, (uint64_t)info->channels, 2);
    at = number_put(at, (uint64_t)info->samplerate, 4);
    at = number_put(at, (uint64_t)info->samplerate * block, 4);
    at = number_put(at, block, 2);
    at = number_put(at, encoding_bytes(encoding) * 8, 2);
    at = word_put(at, "data");
    number_put(at, known ? length * block : UINT32_MAX, 4);
}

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
    return at[0] | (uint32_t)at[1] << 8 | (uint32_t)at[2] << 16 | (uint32_t)at[3] << 24;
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

SF_INFO wav_raw_info(const SF_INFO *info, bool is_big_endian)
{
    int encoding = info->format & SF_FORMAT_SUBMASK;
    int order = is_big_endian ? SF_ENDIAN_BIG : SF_ENDIAN_LITTLE;
    int format = encoding_bytes(encoding) ? SF_FORMAT_RAW | order | encoding : 0;
    return (SF_INFO){.samplerate = info->samplerate, .channels = info->channels, .format = format};
}

/* Has libsndfile read the header in the spool. False unless the samples can be read raw. */
static bool header_interpret(WavStream *stream, uint32_t data_bytes)
{
    SF_INFO info = {0};
    lseek(stream->spool, 0, SEEK_SET);
    SNDFILE *file = sf_open_fd(dup(stream->spool), SFM_READ, &info, true);
    if (file)
        sf_close(file);
    lseek(stream->spool, 0, SEEK_END);
    int encoding = info.format & SF_FORMAT_SUBMASK;
    size_t block = encoding_bytes(encoding) * (size_t)info.channels;
    if (!file || block == 0)
        return false;
    stream->raw = wav_raw_info(&info, false);
    stream->length = size_is_placeholder(data_bytes) ? LENGTH_UNKNOWN : data_bytes / block;
    return true;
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
    if (!header_copy(&copy, &sizes) ||
        header_lacks_only_data_size(sizes, lseek(stream->spool, 0, SEEK_CUR)) ||
        !header_interpret(stream, sizes.data))
        copy_bytes(&copy, UINT64_MAX);
    lseek(stream->spool, 0, SEEK_SET);
    return copy.error;
}
