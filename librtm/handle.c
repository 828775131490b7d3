#include "handle.h"

#include "last_error.h"

#include <errno.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/stat.h>

const char *handle_key(HandleKind kind)
{
    static const char *const keys[] = {"client", "task", "module", "section", "fifo"};
    return keys[kind];
}

/* The multiplication spreads ids that come at regular steps. */
static struct Bucket *bucket_of(HandleTable *table, uint64_t id)
{
    return &table->buckets[(id * 0x9E3779B97F4A7C15U >> 32) % HANDLE_BUCKETS];
}

static Handle *find(HandleTable *table, HandleKind kind, uint64_t id)
{
    Handle *handle = LIST_FIRST(bucket_of(table, id));
    while (handle && (handle->id != id || handle->kind != kind))
        handle = LIST_NEXT(handle, in_bucket);
    return handle;
}

static void destroy(Handle *handle)
{
    if (handle->mapping.address)
        munmap(handle->mapping.address, handle->mapping.bytes);
    free(handle);
}

void handle_table_free(HandleTable *table)
{
    for (size_t i = 0; i < HANDLE_BUCKETS; i++) {
        for (Handle *handle = LIST_FIRST(&table->buckets[i]), *next = NULL; handle; handle = next) {
            next = LIST_NEXT(handle, in_bucket);
            destroy(handle);
        }
    }
    pthread_mutex_destroy(&table->lock);
}

Handle *handle_find(HandleTable *table, HandleKind kind, uint64_t id)
{
    pthread_mutex_lock(&table->lock);
    Handle *handle = find(table, kind, id);
    pthread_mutex_unlock(&table->lock);
    return handle;
}

Handle *handle_intern(HandleTable *table, Handle *fresh)
{
    pthread_mutex_lock(&table->lock);
    Handle *handle = find(table, fresh->kind, fresh->id);
    if (handle) {
        free(fresh);
    } else {
        handle = fresh;
        LIST_INSERT_HEAD(bucket_of(table, handle->id), handle, in_bucket);
        if (handle->parent)
            LIST_INSERT_HEAD(&handle->parent->children, handle, siblings);
    }
    pthread_mutex_unlock(&table->lock);
    return handle;
}

static void remove_family(Handle *handle)
{
    for (Handle *child = LIST_FIRST(&handle->children), *next = NULL; child; child = next) {
        next = LIST_NEXT(child, siblings);
        remove_family(child);
    }
    LIST_REMOVE(handle, in_bucket);
    destroy(handle);
}

void handle_forget(HandleTable *table, Handle *handle)
{
    pthread_mutex_lock(&table->lock);
    if (handle->parent)
        LIST_REMOVE(handle, siblings);
    remove_family(handle);
    pthread_mutex_unlock(&table->lock);
}

/* The pages are faulted in now, so that an audio callback does not have to. */
static DSPError map_memory(int descriptor, size_t bytes, Mapping *mapping)
{
    struct stat status;
    if (descriptor < 0)
        return error_set(kdspSystemError, "the descriptor of the shared memory did not arrive: "
                                          "the program may have too many files open");
    if (fstat(descriptor, &status) < 0 || (uint64_t)status.st_size < bytes)
        return error_set(kdspProtocolError, "the shared memory is smaller than rtmd said");
    void *address =
        mmap(NULL, bytes, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_POPULATE, descriptor, 0);
    if (address == MAP_FAILED)
        return error_set(errno == ENOMEM ? kdspNotEnoughMemory : kdspSystemError,
                         "cannot map %zu bytes of shared memory: %m", bytes);
    *mapping = (Mapping){address, bytes};
    return kdspNoError;
}

DSPError handle_map(HandleTable *table, Handle *handle, int descriptor, size_t bytes)
{
    pthread_mutex_lock(&table->lock);
    DSPError error =
        handle->mapping.address ? kdspNoError : map_memory(descriptor, bytes, &handle->mapping);
    pthread_mutex_unlock(&table->lock);
    return error;
}

Mapping handle_mapping(HandleTable *table, const Handle *handle)
{
    pthread_mutex_lock(&table->lock);
    Mapping mapping = handle->mapping;
    pthread_mutex_unlock(&table->lock);
    return mapping;
}
