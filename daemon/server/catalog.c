#include "catalog.h"

#include "base/descriptors.h"
#include "dsp/state.h"
#include "manager/description.h"
#include "module_path.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/stat.h>

enum {
    KEPT_ENTRIES = 64,
    MAX_DESCRIPTION = 4 << 20,
    HASHED_BYTES = 1 << 20,
    MAX_ARGUMENT = 4096
};

/* One build of one file. It stays open, so that a reset finds the same code again. */
typedef struct CatalogEntry {
    Link link;
    Catalog *catalog;
    char *path;
    char *argument; /* what follows the colon in "NAME:ARGUMENT" */
    int file;
    struct stat status;
    struct stat member_status; /* of the file that a member of a family names */
    ModuleType *type;          /* NULL while it is being described */
    Child *child;
    uv_timer_t timer;
    const char *killed_for;
    List waiting;
} CatalogEntry;

static void on_entry_closed(uv_handle_t *timer)
{
    free(timer->data);
}

static void entry_free(CatalogEntry *entry)
{
    list_remove(&entry->catalog->entries, &entry->link);
    child_free(entry->child);
    if (entry->type)
        module_type_free(entry->type);
    close(entry->file);
    free(entry->path);
    free(entry->argument);
    uv_close((uv_handle_t *)&entry->timer, on_entry_closed);
}

/* FNV-1a */
static uint64_t hash_more(uint64_t hash, const void *data, size_t bytes)
{
    for (size_t i = 0; i < bytes; i++)
        hash = (hash ^ ((const unsigned char *)data)[i]) * 0x100000001B3;
    return hash;
}

/* The file's size and its start, where the linker puts its build id. */
static uint64_t hash_build(const CatalogEntry *entry)
{
    uint64_t hash = 0xCBF29CE484222325 ^ (uint64_t)entry->status.st_size;
    unsigned char bytes[16384];
    ssize_t got = 0;
    for (off_t at = 0; at < HASHED_BYTES && (got = pread(entry->file, bytes, sizeof bytes, at)) > 0;
         at += got)
        hash = hash_more(hash, bytes, (size_t)got);
    if (!*entry->argument)
        return hash;
    hash = hash_more(hash, entry->argument, strlen(entry->argument));
    return hash_more(hash, &entry->member_status.st_mtim, sizeof entry->member_status.st_mtim);
}

/* Zeros if there is no such file. */
static struct stat member_status_of(const ModuleType *type)
{
    struct stat status;
    const char *file = json_text(type->description, "file");
    return file && stat(file, &status) == 0 ? status : (struct stat){0};
}

/* Clients and kept.json can name only what is in UTF-8, and cJSON lets any bytes through. */
static void mend_names(const cJSON *json)
{
    const cJSON *item = NULL;
    json_mend_utf8(cJSON_GetStringValue(json));
    cJSON_ArrayForEach (item, json)
        mend_names(item);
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
    mend_names(json_get(description, "parameters"));
    mend_names(json_get(description, "sections"));
    if (cJSON_IsObject(description))
        return description_read(description, entry->path, problem);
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
    List waiting = entry->waiting;
    uv_timer_stop(&entry->timer);
    child_free(entry->child);
    entry->child = NULL;
    entry->type = type;
    if (type) {
        entry->member_status = member_status_of(type);
        type->argument = entry->argument;
        type->file = entry->file;
        type->number = ++entry->catalog->last_number;
        type->build = hash_build(entry);
        type->users++;
    } else {
        if (*entry->argument)
            problem_locate(&problem, "%.300s", entry->argument);
        entry_free(entry);
    }
    while (waiting.first) {
        Lookup *lookup = LIST_MEMBER(waiting.first, Lookup, link);
        list_remove(&waiting, &lookup->link);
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
    CatalogEntry *entry = LIST_MEMBER(catalog->entries.first, CatalogEntry, link);
    while (entry && catalog->entries.count > KEPT_ENTRIES) {
        CatalogEntry *next = LIST_MEMBER(entry->link.next, CatalogEntry, link);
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

static CatalogEntry *entry_new(Catalog *catalog, const char *path, const char *argument,
                               Problem *problem)
{
    forget_unused(catalog);
    CatalogEntry *entry = calloc(1, sizeof *entry);
    if (!entry) {
        problem_no_memory(problem);
        return NULL;
    }
    entry->catalog = catalog;
    entry->path = strdup(path);
    entry->argument = strdup(argument);
    entry->timer.data = entry;
    uv_timer_init(catalog->loop, &entry->timer);
    list_insert(&catalog->entries, &entry->link, NULL);
    entry->file = open_module(path, &entry->status, problem);
    ChildConfig config = {catalog->dsp_program, {"--describe", path, argument},
                          entry->file,          -1,
                          on_child_change,      entry};
    if (entry->file >= 0 && ((entry->path && entry->argument) || problem_no_memory(problem)))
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

static bool is_current(const CatalogEntry *entry, const struct stat *status, const char *argument)
{
    if (!is_same_build(&entry->status, status) || strcmp(entry->argument, argument) != 0)
        return false;
    struct stat member_status = entry->type ? member_status_of(entry->type) : entry->member_status;
    return is_same_build(&entry->member_status, &member_status);
}

/* `use` is NAME, NAME:ARGUMENT or a path. */
static bool find_file(const char *use, char path[PATH_MAX], const char **argument, Problem *problem)
{
    size_t length = strcspn(use, ":/");
    *argument = use[length] == ':' ? use + length + 1 : "";
    if (use[length] != ':')
        return module_path_find(use, path, problem);
    if (strlen(use) > MAX_ARGUMENT)
        return problem_set(problem, kdspBadArgument, "a module's name is at most %d bytes",
                           MAX_ARGUMENT);
    char name[NAME_MAX + 1];
    snprintf(name, sizeof name, "%.*s", (int)length, use);
    return module_path_find(name, path, problem);
}

static CatalogEntry *find_entry(Catalog *catalog, const char *use, Problem *problem)
{
    char path[PATH_MAX];
    const char *argument = NULL;
    struct stat status;
    if (!find_file(use, path, &argument, problem))
        return NULL;
    if (stat(path, &status) != 0 || !S_ISREG(status.st_mode)) {
        problem_set(problem, kdspBadModule, "%.400s is not an ordinary file", path);
        return NULL;
    }
    LIST_EACH (CatalogEntry, entry, &catalog->entries, link) {
        if (is_current(entry, &status, argument)) {
            list_move(&catalog->entries, &catalog->entries, &entry->link, NULL);
            return entry;
        }
    }
    return entry_new(catalog, path, argument, problem);
}

void catalog_look_up(Catalog *catalog, const char *use, Lookup *lookup)
{
    Problem problem;
    CatalogEntry *entry = find_entry(catalog, use, &problem);
    if (entry && !entry->type)
        list_insert(&entry->waiting, &lookup->link, NULL);
    else
        lookup->on_done(lookup, entry ? entry->type : NULL, &problem);
}

void catalog_close(Catalog *catalog)
{
    while (catalog->entries.first)
        entry_free(LIST_MEMBER(catalog->entries.first, CatalogEntry, link));
}
