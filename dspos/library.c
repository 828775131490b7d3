#include "library.h"

#include <wire/resident.h>

#include <dlfcn.h>
#include <fcntl.h>
#include <link.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static bool is_loaded(const char *name)
{
    void *handle = dlopen(name, RTLD_LAZY | RTLD_NOLOAD);
    if (handle)
        dlclose(handle);
    return handle;
}

static void name_by_descriptor(int file, char name[64])
{
    snprintf(name, 64, "/proc/%d/fd/%d", (int)getpid(), file);
}

static bool is_same_file(const struct stat *a, const struct stat *b)
{
    return a->st_dev == b->st_dev && a->st_ino == b->st_ino;
}

/* The path is the better name, for $ORIGIN and for debuggers. But once the module has been rebuilt
 * it names another file, or the loader takes it for the build that it already has. */
static void *load(int file, const char *path)
{
    struct stat opened;
    struct stat named;
    if (fstat(file, &opened) == 0 && stat(path, &named) == 0 && is_same_file(&opened, &named) &&
        !is_loaded(path))
        return dlopen(path, RTLD_NOW);
    char name[64];
    name_by_descriptor(file, name);
    return dlopen(name, RTLD_NOW);
}

/* The start of a writable segment becomes read-only once the loader has relocated it. */
static char *end_of_relocated(const struct dl_phdr_info *object)
{
    for (unsigned i = 0; i < object->dlpi_phnum; i++)
        if (object->dlpi_phdr[i].p_type == PT_GNU_RELRO)
            return resident_segment(object, &object->dlpi_phdr[i]) + object->dlpi_phdr[i].p_memsz;
    return NULL;
}

static int hold_segments(struct dl_phdr_info *object, size_t size, void *context)
{
    (void)size;
    const struct link_map *wanted = context;
    if (object->dlpi_addr != wanted->l_addr)
        return 0;
    char *relocated = end_of_relocated(object);
    for (unsigned i = 0; i < object->dlpi_phnum; i++) {
        const ElfW(Phdr) *segment = &object->dlpi_phdr[i];
        if (segment->p_type != PT_LOAD)
            continue;
        char *start = resident_segment(object, segment);
        char *end = start + segment->p_memsz;
        char *variables = relocated > start ? relocated : start;
        resident_hold(start, segment->p_memsz, false);
        if (segment->p_flags & PF_W && variables < end)
            resident_touch(variables, (size_t)(end - variables), true);
    }
    return 1;
}

/* So that the module's frames do not wait for the disk. It may have brought libraries along. */
static void hold_code(void *handle)
{
    struct link_map *map = NULL;
    if (dlinfo(handle, RTLD_DI_LINKMAP, &map) == 0)
        dl_iterate_phdr(hold_segments, map);
    resident_hold_code();
}

/* A newer module's is longer. That does no harm while it leaves the new members zero. */
static bool copy_descriptor(Library *library, const DSPModuleDescriptor *from, char *error,
                            size_t error_size)
{
    size_t size = sizeof library->descriptor;
    for (size_t i = size; i < from->size; i++) {
        if (((const char *)from)[i]) {
            snprintf(error, error_size, "its descriptor needs a later rtm than %s", RTM_VERSION);
            return false;
        }
    }
    library->descriptor = (DSPModuleDescriptor){0};
    memcpy(&library->descriptor, from, from->size < size ? from->size : size);
    return true;
}

static bool read_descriptor(Library *library, char *error, size_t error_size)
{
    const DSPModuleDescriptor *exported = dlsym(library->handle, "rtm_module");
    if (!exported) {
        snprintf(error, error_size, "it exports no descriptor; define one with DSP_MODULE");
        return false;
    }
    if (exported->abi != DSP_MODULE_ABI) {
        snprintf(error, error_size, "it was built for module ABI %u, and this rtm has %d",
                 exported->abi, DSP_MODULE_ABI);
        return false;
    }
    return copy_descriptor(library, exported, error, error_size);
}

static bool resolve(Library *library, const char *argument, char *error, size_t error_size)
{
    DSPResolution resolution = {.size = sizeof resolution,
                                .argument = argument,
                                .refusal = "this module takes nothing after a colon"};
    if (!library->descriptor.resolve || !library->descriptor.resolve(&resolution) ||
        !resolution.descriptor) {
        snprintf(error, error_size, "%s", resolution.refusal);
        return false;
    }
    library->member = resolution.descriptor;
    library->release = library->descriptor.release;
    return copy_descriptor(library, library->member, error, error_size);
}

/* Some files cannot be unloaded, and the name of one must never come to mean another. So its
 * descriptor is kept here, for the next load of that file. */
static Library *retired;

static int own_descriptor(int file)
{
    for (Library **link = &retired; *link; link = &(*link)->next) {
        Library *old = *link;
        struct stat wanted;
        struct stat kept;
        if (fstat(file, &wanted) == 0 && fstat(old->file, &kept) == 0 &&
            is_same_file(&wanted, &kept)) {
            int own = old->file;
            *link = old->next;
            free(old);
            return own;
        }
    }
    return fcntl(file, F_DUPFD_CLOEXEC, 0);
}

static void unload(Library *library)
{
    char name[64];
    name_by_descriptor(library->file, name);
    if (library->release)
        library->release(library->member);
    if (library->handle)
        dlclose(library->handle);
    if (library->file >= 0 && is_loaded(name)) {
        library->next = retired;
        retired = library;
        return;
    }
    if (library->file >= 0)
        close(library->file);
    free(library);
}

Library *library_open(Library **libraries, LibraryName name, char *error, size_t error_size)
{
    for (Library *library = *libraries; library; library = library->next) {
        if (library->number == name.number) {
            library->users++;
            return library;
        }
    }
    Library *library = calloc(1, sizeof *library);
    if (!library) {
        snprintf(error, error_size, "the DSP is out of memory");
        return NULL;
    }
    *library = (Library){*libraries, name.number, 1, .file = own_descriptor(name.file)};
    library->handle = load(library->file, name.path);
    if (!library->handle)
        snprintf(error, error_size, "%s", dlerror());
    if (!library->handle || !read_descriptor(library, error, error_size) ||
        (*name.argument && !resolve(library, name.argument, error, error_size))) {
        unload(library);
        return NULL;
    }
    hold_code(library->handle);
    *libraries = library;
    return library;
}

void library_close(Library **libraries, Library *library)
{
    if (--library->users > 0)
        return;
    while (*libraries != library)
        libraries = &(*libraries)->next;
    *libraries = library->next;
    unload(library);
}
