/* Module files, loaded once however many instances use them. */
#ifndef RTM_DSPOS_LIBRARY_H
#define RTM_DSPOS_LIBRARY_H

#include <rtm/module.h>

typedef struct Library {
    struct Library *next;
    uint32_t number;
    unsigned users;
    int file;
    void *handle;
    DSPModuleDescriptor descriptor; /* with zeros for what an older module lacks */
} Library;

/* Loads `file`, which rtmd opened at `path`, or finds it among `libraries`. NULL with the cause in
 * `error` if it is not a module. The caller keeps its descriptor. */
Library *library_open(Library **libraries, uint32_t number, int file, const char *path, char *error,
                      size_t error_size);
void library_close(Library **libraries, Library *library);

#endif
