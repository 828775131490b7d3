#include "catalog.h"

#include "descriptors.h"
#include "dsp/dsp.h"
#include "module_path.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/stat.h>

enum {
    KEPT_ENTRIES = 64,
    MAX_DESCRIPTION = 4 << 20,
    HASHED_BYTES = 1 << 20
};

/* One build of one file. It stays open, so that a reset finds the same code again. */
typedef struct CatalogEntry {
    Link link;
    Catalog *catalog;
    char *path;
    int file;
    struct stat status;
    ModuleType *type; /* NULL while it is being described */
    Child *child;
    uv_timer_t timer;
    const char *killed_for;
    Chain waiting;
} CatalogEntry;

static void on_entry_closed(uv_handle_t *timer)
{
    free(timer->data);
}

static void entry_free(CatalogEntry *entry)
{
    chain_remove(&entry->catalog->entries, &entry->link);
    child_free(entry->child);
    if (entry->type)
        module_type_free(entry->type);
    close(entry->file);
    free(entry->path);
    uv_close((uv_handle_t *)&entry->timer, on_entry_closed);
}

/* FNV-1a over the file's size and start, where the linker puts its build id. */
static uint64_t hash_build(const CatalogEntry *entry)
{
    uint64_t hash = 0xCBF29CE484222325 ^ (uint64_t)entry->status.st_size;
    unsigned char bytes[16384];
    ssize_t got = 0;
    for (off_t at = 0; at < HASHED_BYTES && (got = pread(entry->file, bytes, sizeof bytes, at)) > 0;
         at += got)
        for (ssize_t i = 0; i < got; i++)
            hash = (hash ^ bytes[i]) * 0x100000001B3;
    return hash;
}

static ModuleType *read_description(CatalogEntry *entry, Problem *problem)
{
    Child *child = entry->child;
    while (channel_waiting(child->channel) <= MAX_DESCRIPTION && channel_receive(child->channel))
        continue;
    bool ended_well = child->signal == 0 && child->status == 0;
    cJSON *description = ended_well ? cJSON_ParseWithLength(channel_data(child->channel),
                                                            channel_waiting(child->channel))
                                    : NULL;
    if (cJSON_IsObject(description))
        return module_type_new(description, entry->path, problem);
    cJSON_Delete(description);
    char end[128];
    child_describe_end(child, end, sizeof end);
    problem_set(problem, kdspModuleFailed, "%s could not be described: %s", entry->path,
                entry->killed_for ? entry->killed_for : end);
    return NULL;
}

static void on_child_change(void *context)
{
    CatalogEntry *entry = context;
    if (!entry->child->exited) {
        if (channel_waiting(entry->child->channel) > MAX_DESCRIPTION) {
            entry->killed_for = "its description is too long";
            channel_set_reading(entry->child->channel, false);
            child_kill(entry->child);
        }
        return;
    }
    Problem problem;
    ModuleType *type = read_description(entry, &problem);
    Chain waiting = entry->waiting;
    uv_timer_stop(&entry->timer);
    child_free(entry->child);
    entry->child = NULL;
    entry->type = type;
    if (type) {
        type->file = entry->file;
        type->number = ++entry->catalog->last_number;
        type->build = hash_build(entry);
        type->users++;
    } else {
        entry_free(entry);
    }
    while (waiting.first) {
        Lookup *lookup = CHAIN_MEMBER(waiting.first, Lookup, link);
        chain_remove(&waiting, &lookup->link);
        lookup->on_done(lookup, type, &problem);
    }
    if (type)
        type->users--;
}

static void on_timeout(uv_timer_t *timer)
{
    CatalogEntry *entry = timer->data;
    entry->killed_for = "it did not load within five seconds";
    child_kill(entry->child);
}

static void forget_unused(Catalog *catalog)
{
    CatalogEntry *entry = CHAIN_MEMBER(catalog->entries.first, CatalogEntry, link);
    while (entry && catalog->entries.count > KEPT_ENTRIES) {
        CatalogEntry *next = CHAIN_MEMBER(entry->link.next, CatalogEntry, link);
        if (entry->type && entry->type->users == 0)
            entry_free(entry);
        entry = next;
    }
}

static int open_module(const char *path, struct stat *status, Problem *problem)
{
    int file = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    if (file < 0 || fstat(file, status) != 0)
        problem_set(problem, kdspModuleNotFound, "cannot read %s: %s", path, strerror(errno));
    else if (descriptors_can_spare(file, problem))
        return file;
    if (file >= 0)
        close(file);
    return -1;
}

static CatalogEntry *entry_new(Catalog *catalog, const char *path, Problem *problem)
{
    forget_unused(catalog);
    CatalogEntry *entry = calloc(1, sizeof *entry);
    if (!entry) {
        problem_no_memory(problem);
        return NULL;
    }
    entry->catalog = catalog;
    entry->path = strdup(path);
    entry->timer.data = entry;
    uv_timer_init(catalog->loop, &entry->timer);
    chain_insert(&catalog->entries, &entry->link, NULL);
    entry->file = open_module(path, &entry->status, problem);
    ChildConfig config = {catalog->dsp_program, "--describe", path, entry->file, -1,
                          on_child_change,      entry};
    if (entry->file >= 0 && (entry->path || problem_no_memory(problem)))
        entry->child = child_start(catalog->loop, &config, problem);
    if (!entry->child) {
        entry_free(entry);
        return NULL;
    }
    uv_timer_start(&entry->timer, on_timeout, DSP_HOOK_MS, 0);
    return entry;
}

static bool is_same_build(const struct stat *a, const struct stat *b)
{
    return a->st_dev == b->st_dev && a->st_ino == b->st_ino && a->st_size == b->st_size &&
           a->st_mtim.tv_sec == b->st_mtim.tv_sec && a->st_mtim.tv_nsec == b->st_mtim.tv_nsec;
}

static CatalogEntry *find_entry(Catalog *catalog, const char *use, Problem *problem)
{
    char path[PATH_MAX];
    struct stat status;
    if (!module_path_find(use, path, problem))
        return NULL;
    if (stat(path, &status) != 0 || !S_ISREG(status.st_mode)) {
        problem_set(problem, kdspBadModule, "%.400s is not an ordinary file", path);
        return NULL;
    }
    CHAIN_EACH (CatalogEntry, entry, &catalog->entries, link) {
        if (is_same_build(&entry->status, &status)) {
            chain_move(&catalog->entries, &catalog->entries, &entry->link, NULL);
            return entry;
        }
    }
    return entry_new(catalog, path, problem);
}

void catalog_look_up(Catalog *catalog, const char *use, Lookup *lookup)
{
    Problem problem;
    CatalogEntry *entry = find_entry(catalog, use, &problem);
    if (entry && !entry->type)
        chain_insert(&entry->waiting, &lookup->link, NULL);
    else
        lookup->on_done(lookup, entry ? entry->type : NULL, &problem);
}

void catalog_close(Catalog *catalog)
{
    while (catalog->entries.first)
        entry_free(CHAIN_MEMBER(catalog->entries.first, CatalogEntry, link));
}
