/* The two ways in which objects are numbered. Clients see handles, which are never used twice. The
 * DSP sees slots, which index its tables and are used again. */
#pragma once

#include <wire/program.h>

#include <stdbool.h>
#include <stdint.h>

typedef enum ObjectKind {
    OBJECT_CLIENT,
    OBJECT_TASK,
    OBJECT_MODULE,
    OBJECT_SECTION,
    OBJECT_FIFO,
} ObjectKind;

/* The first member of whatever has a handle. */
typedef struct Object {
    uint32_t handle;
    ObjectKind kind;
    struct Object *next;
} Object;

enum {
    HANDLE_BUCKETS = 16384
};

typedef struct Handles {
    uint32_t last;
    Object *buckets[HANDLE_BUCKETS];
} Handles;

void handles_add(Handles *handles, Object *object, ObjectKind kind);
void handles_remove(Handles *handles, Object *object);
void *handles_find(const Handles *handles, uint32_t handle, ObjectKind kind);

typedef struct Slots {
    uint32_t limit;
    uint64_t taken[MAX_BLOCKS / 64];
} Slots;

/* Takes the lowest free one, which keeps the DSP's tables dense. False if there is none. */
bool slots_take(Slots *slots, uint32_t *slot);
void slots_give_back(Slots *slots, uint32_t slot);
