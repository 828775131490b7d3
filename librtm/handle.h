/* Handles: at most one for each of rtmd's objects on each device. Any thread may make any call. */
#pragma once

#include <rtm/device.h>

#include <pthread.h>
#include <sys/queue.h>

typedef enum HandleKind {
    HANDLE_CLIENT,
    HANDLE_TASK,
    HANDLE_MODULE,
    HANDLE_SECTION,
    HANDLE_FIFO,
} HandleKind;

typedef struct Mapping {
    void *address;
    size_t bytes;
} Mapping;

typedef struct Handle {
    DSPDevice *device;
    HandleKind kind;
    uint64_t id;
    Mapping mapping; /* a section's container, or a FIFO */

    LIST_ENTRY(Handle) in_bucket;
    struct Handle *parent;
    LIST_HEAD(, Handle) children;
    LIST_ENTRY(Handle) siblings;
} Handle;

/* The public handle types are never defined: each is a Handle under another name. */
#define HANDLE(OBJECT) ((Handle *)(OBJECT))

#define HANDLE_BUCKETS 4096

typedef struct HandleTable {
    pthread_mutex_t lock;
    LIST_HEAD(Bucket, Handle) buckets[HANDLE_BUCKETS];
} HandleTable;

/* The member that holds a handle of this kind in the protocol. */
const char *handle_key(HandleKind kind);

void handle_table_free(HandleTable *table);

/* NULL if there is none. */
Handle *handle_find(HandleTable *table, HandleKind kind, uint64_t id);

/* Takes over `fresh`, from malloc, and returns it unless its object has a handle already. It is
 * allocated beforehand so that nothing can fail once rtmd has made an object. */
Handle *handle_intern(HandleTable *table, Handle *fresh);

/* Frees it with its descendants and their mappings. */
void handle_forget(HandleTable *table, Handle *handle);

/* Maps `bytes` of the memfd, unless the handle has a mapping already. */
DSPError handle_map(HandleTable *table, Handle *handle, int descriptor, size_t bytes);
Mapping handle_mapping(HandleTable *table, const Handle *handle);
