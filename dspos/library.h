/* Module files, loaded once however many instances use them. */
#pragma once

#include <rtm/module.h>

typedef struct Library {
    struct Library *next;
    uint32_t number;
    unsigned users;
    int file;
    void *handle;
    DSPModuleDescriptor descriptor; /* with zeros for what an older module lacks */
    /* For a member of a family. */
    const DSPModuleDescriptor *member;
    void (*release)(const DSPModuleDescriptor *member);
} Library;

typedef struct LibraryName {
    uint32_t number;
    int file; /* which rtmd opened at `path`; the caller keeps it */
    const char *path;
    const char *argument; /* names a member of a family, or is empty */
} LibraryName;

/* Loads it, or finds it among `libraries`. NULL with the cause in `error` if it is not a module. */
Library *library_open(Library **libraries, LibraryName name, char *error, size_t error_size);
void library_close(Library **libraries, Library *library);
