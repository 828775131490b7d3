#include "handles.h"

#include <stddef.h>

static Object *lookup(const Handles *handles, uint32_t handle)
{
    Object *object = handles->buckets[handle % HANDLE_BUCKETS];
    while (object && object->handle != handle)
        object = object->next;
    return object;
}

void handles_add(Handles *handles, Object *object, ObjectKind kind)
{
    /* After four thousand million the numbers wrap, and those still in use are passed over. */
    do
        handles->last++;
    while (handles->last == 0 || lookup(handles, handles->last));
    Object **bucket = &handles->buckets[handles->last % HANDLE_BUCKETS];
    *object = (Object){handles->last, kind, *bucket};
    *bucket = object;
}

void handles_remove(Handles *handles, Object *object)
{
    Object **link = &handles->buckets[object->handle % HANDLE_BUCKETS];
    while (*link != object)
        link = &(*link)->next;
    *link = object->next;
}

void *handles_find(const Handles *handles, uint32_t handle, ObjectKind kind)
{
    Object *object = lookup(handles, handle);
    return object && object->kind == kind ? object : NULL;
}

bool slots_take(Slots *slots, uint32_t *slot)
{
    for (uint32_t word = 0; word < slots->limit / 64; word++) {
        if (slots->taken[word] == UINT64_MAX)
            continue;
        uint32_t bit = (uint32_t)__builtin_ctzll(~slots->taken[word]);
        slots->taken[word] |= 1ULL << bit;
        *slot = word * 64 + bit;
        return true;
    }
    return false;
}

void slots_give_back(Slots *slots, uint32_t slot)
{
    slots->taken[slot / 64] &= ~(1ULL << slot % 64);
}
