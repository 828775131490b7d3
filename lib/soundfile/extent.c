#include "extent.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
    NAME_BYTES = 4,
    CHUNK_HEADER_BYTES = 8,
    MOST_TAG_BYTES = 4 << 20,
    MOST_TAG_CHUNKS = 64,
    OGG_HEADER_BYTES = 27,
    OGG_LAST_PAGE = 4,
    OGG_TAIL_BYTES = 128 << 10, /* the largest page, and as much again of appended tags */
};

typedef struct Source {
    int file;
    uint64_t size;
    bool is_big_endian;
} Source;

/* The samples, as the header has them. `offset` is 0 if it has none. */
typedef struct Claim {
    uint64_t offset, bytes;
} Claim;

/* sox and arecord write about 2 GiB, and ffmpeg the most that fits. */
bool size_is_placeholder(uint64_t bytes)
{
    return bytes == 0 || (bytes >= 0x7EFF0000 && bytes <= 0x7F000100) ||
           (bytes >= 0x7FFF0000 && bytes <= 0x80000100) ||
           (bytes >= 0xFFFFFF00 && bytes <= UINT32_MAX) || bytes >= INT64_MAX;
}

static uint64_t number_get(const Source *source, const unsigned char *at, size_t bytes)
{
    uint64_t number = 0;
    for (size_t i = 0; i < bytes; i++)
        number = number << 8 | at[source->is_big_endian ? i : bytes - 1 - i];
    return number;
}

static bool source_read(const Source *source, uint64_t at, void *bytes, size_t count)
{
    return pread(source->file, bytes, count, (off_t)at) == (ssize_t)count;
}

static uint64_t source_number(const Source *source, uint64_t at, size_t bytes)
{
    unsigned char digits[sizeof(uint64_t)];
    return source_read(source, at, digits, bytes) ? number_get(source, digits, bytes) : 0;
}

/* The last `count` bytes, for the caller to free. Zeros stand for any that cannot be read. NULL if
 * memory runs out. */
static unsigned char *source_tail(const Source *source, size_t count)
{
    unsigned char *tail = calloc(count + 1, 1);
    if (tail)
        source_read(source, source->size - count, tail, count);
    return tail;
}

/* A size has 4 bytes and is padded to an even number, or has 8 and is not. */
static Claim chunk_find(const Source *source, uint64_t at, const char *name, size_t size_bytes)
{
    unsigned char header[NAME_BYTES + sizeof(uint64_t)];
    while (source_read(source, at, header, NAME_BYTES + size_bytes) && header[0]) {
        uint64_t size = number_get(source, header + NAME_BYTES, size_bytes);
        at += NAME_BYTES + size_bytes;
        if (memcmp(header, name, NAME_BYTES) == 0)
            return (Claim){at, size};
        if (size > source->size)
            break;
        at += size + (size_bytes == 4 ? size % 2 : 0);
    }
    return (Claim){0};
}

static bool claim_is_cut(const Source *source, Claim claim)
{
    return !size_is_placeholder(claim.bytes) && claim.offset + claim.bytes > source->size;
}

static Extent extent_of(const Source *source, Claim claim)
{
    if (claim.offset == 0 || claim.offset > source->size)
        return (Extent){0};
    uint64_t bytes = source->size - claim.offset;
    return (Extent){.is_truncated = claim_is_cut(source, claim),
                    .is_unfinished = size_is_placeholder(claim.bytes) && bytes > claim.bytes,
                    .offset = claim.offset,
                    .bytes = bytes,
                    .is_big_endian = source->is_big_endian};
}

static bool name_is_printable(const unsigned char *name)
{
    for (size_t i = 0; i < NAME_BYTES; i++)
        if (name[i] < ' ' || name[i] > '~')
            return false;
    return true;
}

static bool chunks_fill(const Source *source, const unsigned char *bytes, size_t count)
{
    uint64_t at = 0;
    for (int i = 0; i < MOST_TAG_CHUNKS; i++) {
        if (at + CHUNK_HEADER_BYTES > count || !name_is_printable(bytes + at))
            break;
        uint64_t size = number_get(source, bytes + at + NAME_BYTES, 4);
        at += CHUNK_HEADER_BYTES + size;
        if (at == count || at + size % 2 == count)
            return true;
        at += size % 2;
    }
    return false;
}

/* How many of the last `bytes` are tags. Samples do not look like chunks that end with the file. */
static uint64_t wav_tag_bytes(const Source *source, uint64_t bytes)
{
    size_t count = bytes < MOST_TAG_BYTES ? (size_t)bytes : MOST_TAG_BYTES;
    unsigned char *tail = source_tail(source, count);
    size_t start = tail ? 0 : count;
    while (start < count && !chunks_fill(source, tail + start, count - start))
        start++;
    free(tail);
    return count - start;
}

static bool is_tag_or_padding(const Source *source, uint64_t at)
{
    static const unsigned char zeros[4096];
    unsigned char start[sizeof zeros] = {0};
    uint64_t left = source->size - at;
    source_read(source, at, start, left < sizeof start ? (size_t)left : sizeof start);
    return memcmp(start, "TAG", 3) == 0 || memcmp(start, "ID3", 3) == 0 ||
           memcmp(start, "APETAGEX", 8) == 0 ||
           (left <= sizeof zeros && memcmp(start, zeros, sizeof zeros) == 0);
}

/* A recorder that updates its header now and then, and is killed, leaves samples past `end`. */
static uint64_t wav_surplus(const Source *source, uint64_t end)
{
    if (end >= source->size || is_tag_or_padding(source, end))
        return 0;
    return source->size - end - wav_tag_bytes(source, source->size - end);
}

static Extent wav_measure(const Source *source)
{
    Claim data = chunk_find(source, 12, "data", 4);
    Claim sizes = chunk_find(source, 12, "ds64", 4);
    if (sizes.offset)
        data.bytes = source_number(source, sizes.offset + 8, 8);
    Extent extent = extent_of(source, data);
    uint64_t end = data.offset + data.bytes + data.bytes % 2;
    bool ends_riff = !sizes.offset && source_number(source, 4, 4) + 8 <= end;
    if (!extent.is_unfinished) {
        extent.surplus = data.offset && ends_riff ? wav_surplus(source, end) : 0;
        return extent;
    }
    /* A length near 2 or 4 GiB may be the true one. */
    if (data.bytes && !ends_riff)
        return (Extent){0};
    extent.bytes -= wav_tag_bytes(source, extent.bytes);
    extent.is_unfinished = extent.bytes > data.bytes;
    return extent;
}

static Extent au_measure(const Source *source)
{
    return extent_of(source, (Claim){source_number(source, 4, 4), source_number(source, 8, 4)});
}

/* libsndfile reads an unfinished AIFF or W64 to its end, and refuses such a CAF. */

static Extent aiff_measure(const Source *source)
{
    return (Extent){.is_truncated = claim_is_cut(source, chunk_find(source, 12, "SSND", 4))};
}

static Extent caf_measure(const Source *source)
{
    return (Extent){.is_truncated = claim_is_cut(source, chunk_find(source, 8, "data", 8))};
}

static Extent w64_measure(const Source *source)
{
    return (Extent){.is_truncated = claim_is_cut(source, (Claim){0, source_number(source, 16, 8)})};
}

static bool ogg_page_is_last(const unsigned char *page, size_t count)
{
    if (memcmp(page, "OggS", NAME_BYTES) != 0 || !(page[5] & OGG_LAST_PAGE))
        return false;
    size_t segments = page[OGG_HEADER_BYTES - 1];
    size_t bytes = OGG_HEADER_BYTES + segments;
    for (size_t i = 0; i < segments && bytes <= count; i++)
        bytes += page[OGG_HEADER_BYTES + i];
    return bytes <= count;
}

/* Ogg states no length, but marks its last page. */
static Extent ogg_measure(const Source *source)
{
    size_t count = source->size < OGG_TAIL_BYTES ? (size_t)source->size : OGG_TAIL_BYTES;
    unsigned char *tail = source_tail(source, count);
    bool ends = !tail;
    for (size_t at = 0; !ends && at + OGG_HEADER_BYTES <= count; at++)
        ends = ogg_page_is_last(tail + at, count - at);
    free(tail);
    return (Extent){.is_truncated = !ends};
}

Extent extent_measure(int file)
{
    static const struct {
        const char *magic;
        bool is_big_endian;
        Extent (*measure)(const Source *source);
    } formats[] = {
        {"RIFF", false, wav_measure}, {"RIFX", true, wav_measure},  {"RF64", false, wav_measure},
        {"riff", false, w64_measure}, {"FORM", true, aiff_measure}, {"caff", true, caf_measure},
        {".snd", true, au_measure},   {"dns.", false, au_measure},  {"OggS", false, ogg_measure},
    };
    char magic[NAME_BYTES];
    struct stat status;
    if (lseek(file, 0, SEEK_CUR) != 0 || fstat(file, &status) != 0 ||
        pread(file, magic, sizeof magic, 0) != sizeof magic)
        return (Extent){0};
    for (size_t i = 0; i < sizeof formats / sizeof *formats; i++)
        if (memcmp(magic, formats[i].magic, sizeof magic) == 0)
            return formats[i].measure(
                &(Source){file, (uint64_t)status.st_size, formats[i].is_big_endian});
    return (Extent){0};
}
