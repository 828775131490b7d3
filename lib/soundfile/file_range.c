#include "file_range.h"

#include <errno.h>
#include <string.h>
#include <sys/param.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
    NAME_BYTES = 4,
    ID3_HEADER_BYTES = 10,
    ID3_HAS_FOOTER = 0x10,
};

FileRange range_of_file(int file)
{
    struct stat status;
    off_t start = lseek(file, 0, SEEK_CUR);
    if (start < 0 || fstat(file, &status) != 0 || status.st_size < start)
        return (FileRange){.file = file};
    FileRange range = {file, (uint64_t)start, (uint64_t)(status.st_size - start), false};
    for (uint64_t tag; (tag = range_id3_bytes(&range, 0)) > 0 && tag < range.size;)
        range = range_part(&range, tag, UINT64_MAX);
    return range;
}

FileRange range_part(const FileRange *range, uint64_t at, uint64_t size)
{
    FileRange part = *range;
    at = MIN(at, range->size);
    part.start += at;
    part.size = MIN(size, range->size - at);
    return part;
}

ssize_t range_read_some(const FileRange *range, uint64_t at, void *bytes, size_t count)
{
    FileRange part = range_part(range, at, count);
    size_t done = 0;
    for (ssize_t got = 1; got > 0 && done < part.size; done += (size_t)got) {
        got = pread(part.file, (char *)bytes + done, part.size - done, (off_t)(part.start + done));
        if (got < 0)
            return -1;
    }
    return (ssize_t)done;
}

bool range_read(const FileRange *range, uint64_t at, void *bytes, size_t count)
{
    return range_read_some(range, at, bytes, count) == (ssize_t)count;
}

bool range_has(const FileRange *range, uint64_t at, const char *text)
{
    char found[16];
    size_t length = strlen(text);
    return length <= sizeof found && range_read(range, at, found, length) &&
           memcmp(found, text, length) == 0;
}

uint64_t number_get(const unsigned char *at, size_t bytes, bool is_big_endian)
{
    uint64_t number = 0;
    for (size_t i = 0; i < bytes; i++)
        number = number << 8 | at[is_big_endian ? i : bytes - 1 - i];
    return number;
}

unsigned char *number_put(unsigned char *at, uint64_t value, size_t bytes, bool is_big_endian)
{
    for (size_t i = 0; i < bytes; i++)
        at[is_big_endian ? bytes - 1 - i : i] = (unsigned char)(value >> 8 * i);
    return at + bytes;
}

uint64_t range_number(const FileRange *range, uint64_t at, size_t bytes)
{
    unsigned char digits[sizeof(uint64_t)] = {0};
    return range_read(range, at, digits, bytes) ? number_get(digits, bytes, range->is_big_endian)
                                                : 0;
}

uint64_t range_id3_bytes(const FileRange *range, uint64_t at)
{
    unsigned char header[ID3_HEADER_BYTES] = {0};
    if (!range_read(range, at, header, sizeof header) || memcmp(header, "ID3", 3) != 0)
        return 0;
    uint64_t size = 0;
    for (size_t i = 6; i < sizeof header; i++)
        size = size << 7 | (header[i] & 0x7FU);
    return size + sizeof header * (header[5] & ID3_HAS_FOOTER ? 2 : 1);
}

/* W64 names a chunk by a GUID that starts with the usual name, and counts the chunk's header in its
 * size. */
static const struct {
    size_t first, name_bytes, size_bytes, counted, alignment;
} styles[] = {
    [CHUNKS_IFF] = {IFF_FIRST_CHUNK, 4, 4, 0, 2},
    [CHUNKS_CAF] = {8, 4, 8, 0, 1},
    [CHUNKS_W64] = {40, 16, 8, 24, 8},
};

Chunk chunk_walk(ChunkFetch *fetch, void *source, ChunkStyle style, bool is_big_endian, uint64_t at,
                 const char *name)
{
    unsigned char header[24] = {0};
    size_t name_bytes = styles[style].name_bytes;
    size_t header_bytes = name_bytes + styles[style].size_bytes;
    Chunk chunk = {0};
    while (fetch(source, at, header, header_bytes)) {
        uint64_t size = number_get(header + name_bytes, styles[style].size_bytes, is_big_endian);
        chunk = (Chunk){at + header_bytes, size - MIN(size, styles[style].counted)};
        if (name && memcmp(header, name, NAME_BYTES) == 0)
            return chunk;
        /* A size that no file has must not wrap round to an earlier place. */
        at = chunk.offset + roundup(MIN(chunk.bytes, INT64_MAX), styles[style].alignment);
    }
    return name ? (Chunk){0} : chunk;
}

static bool range_fetch(void *range, uint64_t at, unsigned char *header, size_t bytes)
{
    return range_read(range, at, header, bytes) && header[0];
}

Chunk chunk_find(const FileRange *range, ChunkStyle style, const char *name)
{
    return chunk_walk(range_fetch, (void *)range, style, range->is_big_endian, styles[style].first,
                      name);
}

size_t range_cursor_read(RangeCursor *cursor, void *bytes, size_t count)
{
    ssize_t got = range_read_some(&cursor->range, cursor->at, bytes, count);
    if (got < 0) {
        cursor->error = errno;
        return 0;
    }
    cursor->at += (size_t)got;
    return (size_t)got;
}

int64_t range_cursor_seek(RangeCursor *cursor, int64_t offset, int whence)
{
    uint64_t base = whence == SEEK_SET ? 0 : whence == SEEK_CUR ? cursor->at : cursor->range.size;
    uint64_t at = base + (uint64_t)offset;
    if (at > INT64_MAX)
        return -1;
    cursor->at = at;
    return (int64_t)at;
}
