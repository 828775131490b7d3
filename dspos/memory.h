/* Memory for the engines: zeroed, aligned to 64 bytes, resident before they first touch it, and
 * locked as far as the limit allows. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

/* Locks the whole process if there is no limit, and else its code. Call it before the sandbox.
 * From now on malloc gives zeros, so that a plugin which does not clear a delay line plays no other
 * instance's sound. glibc leaves out pieces of up to about 1 KiB that the thread has just freed. */
void memory_prepare(void);

/* Free it with free(). */
void *memory_new(size_t bytes);

/* Maps a memfd. NULL on failure. */
void *memory_map(int descriptor, size_t bytes, bool writable);

/* Faults in memory that is in use, without changing it. */
void memory_touch(void *start, size_t bytes);

/* Allocations that are freed together. */
typedef struct Arena {
    struct ArenaPiece *pieces;
    size_t bytes, limit;
} Arena;

/* NULL if memory runs out, or the limit is passed. */
void *arena_allocate(Arena *arena, size_t bytes);
void arena_free(Arena *arena);
