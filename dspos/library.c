#include "library.h"

#include <dlfcn.h>
#include <fcntl.h>
#include <link.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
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

/* The path is the better name, for $ORIGIN and for debuggers. But once the module has been rebuilt
 * it names another file, or the loader takes it for the build that it already has. */
static void *load(int file, const char *path)
{
    struct stat opened;
    struct stat named;
    if (fstat(file, &opened) == 0 && stat(path, &named) == 0 && opened.st_dev == named.st_dev &&
        opened.st_ino == named.st_ino && !is_loaded(path))
        return dlopen(path, RTLD_NOW);
    char name[64];
    name_by_descriptor(file, name);
    return dlopen(name, RTLD_NOW);
}

static int touch_segments(struct dl_phdr_info *object, size_t size, void *context)
{
    (void)size;
    const struct link_map *wanted = context;
    size_t page = (size_t)sysconf(_SC_PAGESIZE);
    for (unsigned i = 0; object->dlpi_addr == wanted->l_addr && i < object->dlpi_phnum; i++) {
        const ElfW(Phdr) *segment = &object->dlpi_phdr[i];
        uintptr_t start = object->dlpi_addr + segment->p_vaddr;
        void *first_page = (void *)(start - start % page); // NOLINT(performance-no-int-to-ptr)
        if (segment->p_type == PT_LOAD)
            madvise(first_page, segment->p_memsz + start % page, MADV_POPULATE_READ);
    }
    return 0;
}

/* So that the module's first frame does not wait for the disk. */
static void touch_code(void *handle)
{
    struct link_map *map = NULL;
    if (dlinfo(handle, RTLD_DI_LINKMAP, &map) == 0)
        dl_iterate_phdr(touch_segments, map);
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
    size_t size = sizeof library->descriptor;
    memcpy(&library->descriptor, exported, exported->size < size ? exported->size : size);
    return true;
}

static void unload(Library *library)
{
    char name[64];
    name_by_descriptor(library->file, name);
    if (library->handle)
        dlclose(library->handle);
    /* Some files cannot be unloaded. The name of one must never come to mean another. */
    if (library->file >= 0 && !is_loaded(name))
        close(library->file);
    free(library);
}

Library *library_open(Library **libraries, uint32_t number, int file, const char *path, char *error,
                      size_t error_size)
{
    for (Library *library = *libraries; library; library = library->next) {
        if (library->number == number) {
            library->users++;
            return library;
        }
    }
    Library *library = calloc(1, sizeof *library);
    if (!library) {
        snprintf(error, error_size, "the DSP is out of memory");
        return NULL;
    }
    *library = (Library){*libraries, number, 1, fcntl(file, F_DUPFD_CLOEXEC, 0), NULL, {0}};
    library->handle = load(library->file, path);
    if (!library->handle)
        snprintf(error, error_size, "%s", dlerror());
    if (!library->handle || !read_descriptor(library, error, error_size)) {
        unload(library);
        return NULL;
    }
    touch_code(library->handle);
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
