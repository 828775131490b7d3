#include "wav.h"

#include <string.h>

enum {
    TAG_PCM = 1,
    TAG_FLOAT = 3,
    TAG_EXTENSIBLE = 0xFFFE,
    DS64_SIZE = 28,
    FMT_SIZE = 18,
    EXTENSIBLE_FMT_SIZE = 40,
};

/* In a 32-bit size: it is in the ds64 chunk, or was not known when the header was written. */
#define SIZE_ELSEWHERE UINT32_MAX

static void put_name(unsigned char **at, const char name[4])
{
    *at = mempcpy(*at, name, 4);
}

static void put_number(unsigned char **at, uint64_t value, size_t bytes)
{
    *at = mempcpy(*at, &value, bytes);
}

static void put_fmt(unsigned char **at, uint32_t rate, uint32_t channels)
{
    put_name(at, "fmt ");
    put_number(at, FMT_SIZE, 4);
    put_number(at, TAG_FLOAT, 2);
    put_number(at, channels, 2);
    put_number(at, rate, 4);
    put_number(at, sizeof(float) * channels * rate, 4);
    put_number(at, sizeof(float) * channels, 2);
    put_number(at, 32, 2);
    put_number(at, 0, 2);
}

void wav_make_header(unsigned char header[WAV_HEADER_SIZE], uint32_t rate, uint32_t channels,
                     uint64_t length)
{
    uint64_t data_size = length * channels * sizeof(float);
    uint64_t riff_size = data_size + WAV_HEADER_SIZE - 8;
    bool large = riff_size >= SIZE_ELSEWHERE;
    unsigned char *at = header;
    put_name(&at, large ? "RF64" : "RIFF");
    put_number(&at, large ? SIZE_ELSEWHERE : riff_size, 4);
    put_name(&at, "WAVE");

    put_name(&at, large ? "ds64" : "JUNK");
    put_number(&at, DS64_SIZE, 4);
    put_number(&at, riff_size, 8);
    put_number(&at, data_size, 8);
    put_number(&at, length, 8);
    put_number(&at, 0, 4);

    put_fmt(&at, rate, channels);
    put_name(&at, "fact");
    put_number(&at, 4, 4);
    put_number(&at, large ? SIZE_ELSEWHERE : length, 4);
    put_name(&at, "data");
    put_number(&at, large ? SIZE_ELSEWHERE : data_size, 4);
}

static uint64_t get_number(const unsigned char *at, size_t bytes)
{
    uint64_t value = 0;
    memcpy(&value, at, bytes);
    return value;
}

static bool is_named(const unsigned char *at, const char name[4])
{
    return memcmp(at, name, 4) == 0;
}

static bool refuse(Problem *problem, const char *why)
{
    return problem_set(problem, kdspSoundDeviceError, "%s", why);
}

/* What the chunks before the samples have said. A missing or short chunk leaves zeros. */
typedef struct Chunks {
    unsigned char fmt[EXTENSIBLE_FMT_SIZE];
    unsigned char ds64[DS64_SIZE];
    uint64_t data_size;
} Chunks;

/* Keeps up to `wanted` bytes of a chunk, and goes on to the next, which is at an even offset. */
static bool read_chunk(FILE *file, uint64_t size, unsigned char *kept, size_t wanted)
{
    size_t bytes = size < wanted ? (size_t)size : wanted;
    return (bytes == 0 || fread(kept, bytes, 1, file) == 1) &&
           fseeko(file, (off_t)(size + size % 2 - bytes), SEEK_CUR) == 0;
}

static bool find_data(FILE *file, Chunks *chunks)
{
    unsigned char head[8];
    for (bool whole = true; whole && fread(head, sizeof head, 1, file) == 1;) {
        uint64_t size = get_number(head + 4, 4);
        if (is_named(head, "data")) {
            chunks->data_size = size;
            return true;
        }
        if (is_named(head, "fmt "))
            whole = read_chunk(file, size, chunks->fmt, sizeof chunks->fmt);
        else if (is_named(head, "ds64"))
            whole = read_chunk(file, size, chunks->ds64, sizeof chunks->ds64);
        else
            whole = read_chunk(file, size, NULL, 0);
    }
    return false;
}

static bool parse_fmt(const unsigned char *fmt, WavFormat *wav, Problem *problem)
{
    uint64_t tag = get_number(fmt, 2);
    uint64_t bits = get_number(fmt + 14, 2);
    if (tag == TAG_EXTENSIBLE)
        tag = get_number(fmt + 24, 2);
    wav->channels = (uint32_t)get_number(fmt + 2, 2);
    wav->rate = (uint32_t)get_number(fmt + 4, 4);
    if (wav->channels == 0)
        return refuse(problem, "its WAV header is damaged");
    if (tag == TAG_FLOAT && bits == 32)
        wav->format = SAMPLE_FLOAT;
    else if (tag == TAG_PCM && (bits == 16 || bits == 24 || bits == 32))
        wav->format = bits == 16 ? SAMPLE_S16 : bits == 24 ? SAMPLE_S24_PACKED : SAMPLE_S32;
    else
        return refuse(problem, "its samples are not 16-, 24- or 32-bit PCM, or 32-bit float");
    if (get_number(fmt + 12, 2) != wav->channels * sample_size(wav->format))
        return refuse(problem, "its WAV header is damaged");
    return true;
}

bool wav_read_header(FILE *file, WavFormat *wav, Problem *problem)
{
    unsigned char riff[12];
    if (fread(riff, sizeof riff, 1, file) != 1 || !is_named(riff + 8, "WAVE") ||
        !(is_named(riff, "RIFF") || is_named(riff, "RF64")))
        return refuse(problem, "it is not a WAV file");
    Chunks chunks = {0};
    if (!find_data(file, &chunks))
        return refuse(problem, "it ends before its first sample");
    if (!parse_fmt(chunks.fmt, wav, problem))
        return false;
    if (chunks.data_size == SIZE_ELSEWHERE)
        chunks.data_size = is_named(riff, "RF64") ? get_number(chunks.ds64 + 8, 8) : UINT64_MAX;
    wav->length = chunks.data_size / (wav->channels * sample_size(wav->format));
    return true;
}
