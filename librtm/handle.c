#include "handle.h"

#include "last_error.h"

#include <errno.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/stat.h>

enum {
    FIRST_BUCKET_BITS = 6
};

const char *handle_key(HandleKind kind)
{
    static const char *const keys[] = {"client", "task", "module", "section", "fifo"};
    return keys[kind];
}

/* The multiplication spreads ids that come at regular steps. */
static Handle **bucket_of(const HandleTable *table, uint64_t id)
{
    return &table->buckets[(id * 0x9E3779B97F4A7C15U >> 32) & (table->bucket_count - 1)];
}

/* The link that holds the handle, or the NULL at the end of its bucket. */
static Handle **link_of(const HandleTable *table, HandleKind kind, uint64_t id)
{
    Handle **link = bucket_of(table, id);
    while (*link && ((*link)->id != id || (*link)->kind != kind))
        link = &(*link)->next_in_bucket;
    return link;
}

static void insert(HandleTable *table, Handle *handle)
{
    Handle **bucket = bucket_of(table, handle->id);
    handle->next_in_bucket = *bucket;
    *bucket = handle;
}

/* Without the memory the table stays as it is, and is only slower. */
static void grow(HandleTable *table)
{
    Handle **old = table->buckets;
    size_t old_count = table->bucket_count;
    Handle **buckets = calloc(2 * old_count, sizeof(Handle *));
    if (!buckets)
        return;
    table->buckets = buckets;
    table->bucket_count = 2 * old_count;
    for (size_t i = 0; i < old_count; i++) {
        for (Handle *handle = old[i], *next = NULL; handle; handle = next) {
            next = handle->next_in_bucket;
            insert(table, handle);
        }
    }
    free(old);
}

bool handle_table_init(HandleTable *table, DSPDevice *device)
{
    *table = (HandleTable){.lock = PTHREAD_MUTEX_INITIALIZER,
                           .device = device,
                           .bucket_count = 1 << FIRST_BUCKET_BITS};
    table->buckets = calloc(table->bucket_count, sizeof(Handle *));
    return table->buckets != NULL;
}

static void destroy(Handle *handle)
{
    if (handle->mapping.address)
        munmap(handle->mapping.address, handle->mapping.bytes);
    free(handle);
}

void handle_table_free(HandleTable *table)
{
    for (size_t i = 0; i < table->bucket_count; i++) {
        for (Handle *handle = table->buckets[i], *next = NULL; handle; handle = next) {
            next = handle->next_in_bucket;
            destroy(handle);
        }
    }
    free(table->buckets);
    pthread_mutex_destroy(&table->lock);
}

Handle *handle_find(HandleTable *table, HandleKind kind, uint64_t id)
{
    pthread_mutex_lock(&table->lock);
    Handle *handle = *link_of(table, kind, id);
    pthread_mutex_unlock(&table->lock);
    return handle;
}

Handle *handle_intern(HandleTable *table, Handle *blank, HandleKind kind, uint64_t id,
                      Handle *parent)
{
    pthread_mutex_lock(&table->lock);
    Handle *handle = *link_of(table, kind, id);
    if (handle) {
        free(blank);
    } else {
        handle = blank;
        *handle = (Handle){.device = table->device, .kind = kind, .id = id, .parent = parent};
        if (parent)
            LIST_INSERT_HEAD(&parent->children, handle, siblings);
        insert(table, handle);
        if (++table->count > table->bucket_count)
            grow(table);
    }
    pthread_mutex_unlock(&table->lock);
    return handle;
}

static void remove_family(HandleTable *table, Handle *handle)
{
    for (Handle *child = LIST_FIRST(&handle->children), *next = NULL; child; child = next) {
        next = LIST_NEXT(child, siblings);
        remove_family(table, child);
    }
    *link_of(table, handle->kind, handle->id) = handle->next_in_bucket;
    table->count--;
    destroy(handle);
}

void handle_forget(HandleTable *table, Handle *handle)
{
    pthread_mutex_lock(&table->lock);
    if (handle->parent)
        LIST_REMOVE(handle, siblings);
    remove_family(table, handle);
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
