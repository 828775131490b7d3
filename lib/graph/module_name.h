/* What a module is called: NAME, a path, or NAME:ARGUMENT for a member of a family. */
#pragma once

#include <stdio.h>
#include <string.h>

/* Where a relative path starts in it, or NULL. A URI's first slash follows a colon, and so it is
 * none: "./a.so" and "ladspa:lib/a.so:b" have one, and "lv2:http://a/b" has not. */
static inline const char *module_name_find_relative(const char *name)
{
    size_t lead = strcspn(name, ":/");
    const char *path = name[lead] == ':' ? name + lead + 1 : name;
    return *path != '/' && path[strcspn(path, ":/")] == '/' ? path : NULL;
}

/* With that path taken from `folder`, which may be NULL. To be freed with free(); NULL if memory
 * ran out. */
static inline char *module_name_resolve(const char *name, const char *folder)
{
    const char *path = module_name_find_relative(name);
    char *whole = NULL;
    if (!path || !folder)
        return strdup(name);
    return asprintf(&whole, "%.*s%s/%s", (int)(path - name), name, folder, path) < 0 ? NULL : whole;
}
