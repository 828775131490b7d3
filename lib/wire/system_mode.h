/* In system mode clients are not trusted with the daemon's rights, so code and data come only from
 * certain folders. rtmd says so in its environment, which rtm-dsp and the modules inherit. */
#pragma once

#include <limits.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

#define SYSTEM_MODE_VARIABLE "RTM_SYSTEM_FILES"

/* The folder that file parameters must lie in. NULL outside system mode. */
static inline const char *system_mode_files(void)
{
    return getenv(SYSTEM_MODE_VARIABLE);
}

static inline bool system_mode_is_on(void)
{
    return system_mode_files() != NULL;
}

/* Whether `path` exists, and is `folder` or below it once every link and ".." has been followed.
 * `real` is then that place: open it, since a link on the way there could be changed. */
static inline bool folder_holds(const char *folder, const char *path, char real[PATH_MAX])
{
    char top[PATH_MAX];
    if (!realpath(folder, top) || !realpath(path, real))
        return false;
    size_t length = top[1] ? strlen(top) : 0;
    return strncmp(real, top, length) == 0 && (real[length] == '/' || !real[length]);
}

/* The same for any of several folders, with colons between them. */
static inline bool folders_hold(const char *folders, const char *path)
{
    char folder[PATH_MAX];
    char real[PATH_MAX];
    for (size_t length = 0; folders && *folders; folders += length + (folders[length] == ':')) {
        length = strcspn(folders, ":");
        if (length >= sizeof folder)
            continue;
        memcpy(folder, folders, length);
        folder[length] = '\0';
        if (folder_holds(folder, path, real))
            return true;
    }
    return false;
}
