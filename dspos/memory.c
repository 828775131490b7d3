#include "memory.h"

#include <wire/resident.h>

#include <malloc.h>
#include <stdalign.h>
#include <stdlib.h>
#include <string.h>

/* From here on, one call for all the pages is quicker than a fault for each. */
enum {
    MANY_PAGES_BYTES = 64 << 10
};

typedef struct ArenaPiece {
    struct ArenaPiece *next;
    alignas(64) char data[];
} ArenaPiece;

void memory_prepare(void)
{
    resident_lock_all(MCL_CURRENT | MCL_FUTURE);
    resident_hold_code();
    /* glibc fills what it hands out with the complement of this byte. */
    mallopt(M_PERTURB, 0xFF);
}

void *memory_new(size_t bytes)
{
    size_t whole = (bytes + 64) & ~(size_t)63;
    void *memory = whole > bytes ? aligned_alloc(64, whole) : NULL;
    if (!memory)
        return NULL;
    resident_lock(memory, whole);
    if (whole >= MANY_PAGES_BYTES)
        resident_touch(memory, whole, true);
    explicit_bzero(memory, whole);
    return memory;
}

void *memory_map(int descriptor, size_t bytes, bool writable)
{
    int protection = writable ? PROT_READ | PROT_WRITE : PROT_READ;
    void *memory = mmap(NULL, bytes, protection, MAP_SHARED, descriptor, 0);
    if (memory == MAP_FAILED)
        return NULL;
    resident_hold(memory, bytes, writable);
    return memory;
}

void memory_touch(void *start, size_t bytes)
{
    resident_hold(start, bytes, true);
}

void *arena_allocate(Arena *arena, size_t bytes)
{
    if (bytes > arena->limit - arena->bytes)
        return NULL;
    ArenaPiece *piece = memory_new(sizeof *piece + bytes);
    if (!piece)
        return NULL;
    piece->next = arena->pieces;
    arena->pieces = piece;
    arena->bytes += bytes;
    return piece->data;
}

void arena_free(Arena *arena)
{
    while (arena->pieces) {
        ArenaPiece *next = arena->pieces->next;
        free(arena->pieces);
        arena->pieces = next;
    }
    arena->bytes = 0;
}
