#include "extent.h"

#include "wav.h"

#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

enum {
    NAME_BYTES = 4,
    MOST_TAG_BYTES = 4 << 20,
    MOST_TAG_CHUNKS = 64,
};

/* sox and arecord write about 2 GiB, and ffmpeg the most that fits. */
bool size_is_placeholder(uint64_t bytes)
{
    return bytes == 0 || (bytes >= 0x7EFF0000 && bytes <= 0x7F000100) ||
           (bytes >= 0x7FFF0000 && bytes <= 0x80000100) ||
           (bytes >= 0xFFFFFF00 && bytes <= UINT32_MAX) || bytes >= INT64_MAX;
}

static bool claim_is_cut(const FileRange *range, Chunk claim)
{
    return !size_is_placeholder(claim.bytes) && claim.offset + claim.bytes > range->size;
}

static Extent extent_of(const FileRange *range, Chunk claim)
{
    if (claim.offset == 0 || claim.offset > range->size)
        return (Extent){0};
    uint64_t bytes = range->size - claim.offset;
    return (Extent){.is_truncated = claim_is_cut(range, claim),
                    .is_unfinished = size_is_placeholder(claim.bytes) && bytes > claim.bytes,
                    .offset = claim.offset,
                    .bytes = bytes,
                    .is_big_endian = range->is_big_endian};
}

static bool name_is_printable(const unsigned char *name)
{
    for (size_t i = 0; i < NAME_BYTES; i++)
        if (name[i] < ' ' || name[i] > '~')
            return false;
    return true;
}

/* The end of a file, in memory, where tags may be. */
typedef struct Tail {
    unsigned char *bytes;
    size_t count;
    int chunks; /* of the present walk */
} Tail;

static bool tail_fetch(void *source, uint64_t at, unsigned char *header, size_t bytes)
{
    Tail *tail = source;
    if (tail->chunks++ == MOST_TAG_CHUNKS || at + bytes > tail->count)
        return false;
    memcpy(header, tail->bytes + at, bytes);
    return name_is_printable(header);
}

static bool chunks_fill(Tail tail, size_t start, bool is_big_endian)
{
    if (start + NAME_BYTES > tail.count || !name_is_printable(tail.bytes + start))
        return false;
    Chunk last = chunk_walk(tail_fetch, &tail, CHUNKS_IFF, is_big_endian, start, NULL);
    uint64_t end = last.offset + last.bytes;
    return end == tail.count || end + last.bytes % 2 == tail.count;
}

/* How many of the last `bytes` are tags. Samples do not look like chunks that end with the file. */
static uint64_t wav_tag_bytes(const FileRange *range, uint64_t bytes)
{
    size_t count = MIN(bytes, MOST_TAG_BYTES);
    Tail tail = {.bytes = calloc(count + 1, 1), .count = count};
    if (!tail.bytes)
        return 0;
    range_read(range, range->size - count, tail.bytes, count);
    size_t start = 0;
    while (start < count && !chunks_fill(tail, start, range->is_big_endian))
        start++;
    free(tail.bytes);
    return count - start;
}

static bool is_tag_or_padding(const FileRange *range, uint64_t at)
{
    static const unsigned char zeros[4096];
    unsigned char start[sizeof zeros] = {0};
    range_read_some(range, at, start, sizeof start);
    return memcmp(start, "TAG", 3) == 0 || memcmp(start, "ID3", 3) == 0 ||
           memcmp(start, "APETAGEX", 8) == 0 ||
           (range->size - at <= sizeof zeros && memcmp(start, zeros, sizeof zeros) == 0);
}

/* A recorder that updates its header now and then, and is killed, leaves samples past `end`. */
static uint64_t wav_surplus(const FileRange *range, uint64_t end)
{
    if (end >= range->size || is_tag_or_padding(range, end))
        return 0;
    return range->size - end - wav_tag_bytes(range, range->size - end);
}

/* The size of a second file of the same kind, where `cat` has joined one to a WAV or an AIFF. */
static uint64_t joined_bytes(const FileRange *range)
{
    char magic[NAME_BYTES + 1] = "";
    uint64_t end = CHUNK_HEADER_BYTES + range_number(range, NAME_BYTES, 4);
    range_read(range, 0, magic, NAME_BYTES);
    end += !range_has(range, end, magic);
    return range_has(range, end, magic) ? range->size - end : 0;
}

static Extent wav_measure(const FileRange *range)
{
    WavHeader wav;
    wav_read_header(range, &wav);
    Chunk data = wav.data;
    Extent extent = extent_of(range, data);
    uint64_t end = data.offset + data.bytes + data.bytes % 2;
    bool ends_riff = wav.form == WAV_RIFF && range_number(range, 4, 4) + 8 <= end;
    if (!extent.is_unfinished) {
        extent.surplus = joined_bytes(range);
        if (!extent.surplus && data.offset && ends_riff)
            extent.surplus = wav_surplus(range, end);
        return extent;
    }
    /* A length near 2 or 4 GiB may be the true one. */
    if (data.bytes && !ends_riff)
        return (Extent){0};
    extent.bytes -= wav_tag_bytes(range, extent.bytes);
    extent.is_unfinished = extent.bytes > data.bytes;
    return extent;
}

static Extent au_measure(const FileRange *range)
{
    return extent_of(range, (Chunk){range_number(range, 4, 4), range_number(range, 8, 4)});
}

/* libsndfile reads an unfinished AIFF or W64 to its end, and refuses such a CAF. */

static Extent aiff_measure(const FileRange *range)
{
    return (Extent){.is_truncated = claim_is_cut(range, chunk_find(range, CHUNKS_IFF, "SSND")),
                    .surplus = joined_bytes(range)};
}

static Extent caf_measure(const FileRange *range)
{
    return (Extent){.is_truncated = claim_is_cut(range, chunk_find(range, CHUNKS_CAF, "data"))};
}

static Extent w64_measure(const FileRange *range)
{
    return (Extent){.is_truncated = claim_is_cut(range, (Chunk){0, range_number(range, 16, 8)})};
}

/* An MP4 is a row of boxes, each a size and a name. A second "ftyp" begins another file. */
static Extent mp4_measure(const FileRange *range)
{
    FileRange file = *range;
    uint64_t at = 0;
    file.is_big_endian = true;
    for (int i = 0; i < MOST_TAG_CHUNKS; i++) {
        uint64_t size = range_number(&file, at, 4);
        size = size == 1 ? range_number(&file, at + CHUNK_HEADER_BYTES, 8) : size;
        if (size < CHUNK_HEADER_BYTES || size > file.size - at)
            break;
        at += size;
        if (range_has(&file, at + 4, "ftyp"))
            return (Extent){.surplus = file.size - at};
    }
    return (Extent){0};
}

Extent extent_measure(const FileRange *range)
{
    static const struct {
        const char *magic;
        bool is_big_endian;
        Extent (*measure)(const FileRange *range);
    } formats[] = {
        {"RIFF", false, wav_measure}, {"RIFX", true, wav_measure},  {"RF64", false, wav_measure},
        {"riff", false, w64_measure}, {"FORM", true, aiff_measure}, {"caff", true, caf_measure},
        {".snd", true, au_measure},   {"dns.", false, au_measure},
    };
    for (size_t i = 0; i < sizeof formats / sizeof *formats; i++) {
        FileRange file = *range;
        file.is_big_endian = formats[i].is_big_endian;
        if (range_has(&file, 0, formats[i].magic))
            return formats[i].measure(&file);
    }
    return range_has(range, 4, "ftyp") ? mp4_measure(range) : (Extent){0};
}
