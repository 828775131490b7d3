/* An array that grows. Zeroed, it is empty; free(array.items) ends it. */
#pragma once

#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

// NOLINTBEGIN(bugprone-macro-parentheses,bugprone-sizeof-expression)
#define ARRAY(TYPE)         \
    struct {                \
        TYPE *items;        \
        size_t count, room; \
    }

/* Makes room for EXTRA more. False if memory runs out. */
#define ARRAY_RESERVE(A, EXTRA) \
    array_reserve(&(A)->items, &(A)->room, (A)->count + (EXTRA), sizeof *(A)->items)

#define ARRAY_APPEND(A, ...) \
    (ARRAY_RESERVE(A, 1) && ((A)->items[(A)->count++] = (__VA_ARGS__), true))

#define ARRAY_REMOVE(A, INDEX) array_remove((A)->items, &(A)->count, (INDEX), sizeof *(A)->items)
// NOLINTEND(bugprone-macro-parentheses,bugprone-sizeof-expression)

static inline bool array_reserve(void *address_of_items, size_t *room, size_t wanted, size_t size)
{
    if (wanted <= *room)
        return true;
    size_t larger = wanted > 2 * *room ? wanted : 2 * *room;
    void *items = NULL;
    memcpy(&items, address_of_items, sizeof items);
    items = reallocarray(items, larger, size);
    if (!items)
        return false;
    memcpy(address_of_items, &items, sizeof items);
    *room = larger;
    return true;
}

static inline void array_remove(void *items, size_t *count, size_t index, size_t size)
{
    char *gap = (char *)items + index * size;
    memmove(gap, gap + size, (--*count - index) * size);
}

typedef ARRAY(char) Bytes;

static inline bool bytes_append(Bytes *bytes, const void *data, size_t count)
{
    if (count == 0)
        return true;
    if (!ARRAY_RESERVE(bytes, count))
        return false;
    memcpy(bytes->items + bytes->count, data, count);
    bytes->count += count;
    return true;
}
