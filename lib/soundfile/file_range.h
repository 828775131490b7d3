/* A range of a file's bytes, read by position. Every offset counts from the start of the range. */
#pragma once

#include <stdbool.h>
#include <stdint.h>
#include <sys/types.h>

typedef struct FileRange {
    int file; /* not owned */
    uint64_t start, size;
    bool is_big_endian;
} FileRange;

/* From the descriptor's position to the end of the file, less any ID3 tags in front. */
FileRange range_of_file(int file);

/* As much of that range as there is. */
FileRange range_part(const FileRange *range, uint64_t at, uint64_t size);

/* Gives fewer than `count` only at the end, or -1 with errno set. */
ssize_t range_read_some(const FileRange *range, uint64_t at, void *bytes, size_t count);
bool range_read(const FileRange *range, uint64_t at, void *bytes, size_t count);
bool range_has(const FileRange *range, uint64_t at, const char *text);

/* An unsigned number of up to 8 bytes. One that lies past the end is 0. */
uint64_t range_number(const FileRange *range, uint64_t at, size_t bytes);
uint64_t number_get(const unsigned char *at, size_t bytes, bool is_big_endian);

/* Gives the place after the number. */
unsigned char *number_put(unsigned char *at, uint64_t value, size_t bytes, bool is_big_endian);

/* The size of the ID3v2 tag that starts there, or 0. */
uint64_t range_id3_bytes(const FileRange *range, uint64_t at);

/* The contents of a chunk, as its header has them. `offset` is 0 if there is no such chunk. */
typedef struct Chunk {
    uint64_t offset, bytes;
} Chunk;

typedef enum ChunkStyle {
    CHUNKS_IFF, /* WAV and AIFF */
    CHUNKS_CAF,
    CHUNKS_W64,
} ChunkStyle;

enum {
    IFF_FIRST_CHUNK = 12,
    CHUNK_HEADER_BYTES = 8, /* in IFF: a name, then a size */
};

/* Reads the header of the chunk at `at`, from a file, a pipe or memory. False ends the walk. */
typedef bool ChunkFetch(void *source, uint64_t at, unsigned char *header, size_t bytes);

/* Walks from `at` to the first chunk with that name. With no name, it gives the last chunk. */
Chunk chunk_walk(ChunkFetch *fetch, void *source, ChunkStyle style, bool is_big_endian, uint64_t at,
                 const char *name);

/* That walk, over a whole file. */
Chunk chunk_find(const FileRange *range, ChunkStyle style, const char *name);

/* For a library that reads and seeks through callbacks. */
typedef struct RangeCursor {
    FileRange range;
    uint64_t at;
    int error; /* the errno value of a read that failed */
} RangeCursor;

size_t range_cursor_read(RangeCursor *cursor, void *bytes, size_t count);

/* As lseek. */
int64_t range_cursor_seek(RangeCursor *cursor, int64_t offset, int whence);
