/* How one part of rtm finds another, in a build tree or under a prefix that has been moved. */
#pragma once

#include <limits.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* Once an upgrade has replaced a program, /proc/self/exe leads nowhere, but still names its place.
 */
static inline bool locate_folder(const char *file, char folder[PATH_MAX])
{
    if (!realpath(file, folder)) {
        ssize_t length = readlink(file, folder, PATH_MAX - 1);
        folder[length < 0 ? 0 : length] = '\0';
    }
    char *last = strrchr(folder, '/');
    if (last)
        *last = '\0';
    return last;
}

/* `self` is the caller's own file, and `self_dir` the folder that it was meant to be installed in.
 * Tries `in_build`, which is relative to the caller's folder, then the place that is to that folder
 * as `installed` is to `self_dir`. */
static inline bool locate_part(const char *self, const char *self_dir, const char *in_build,
                               const char *installed, char found[PATH_MAX])
{
    char folder[PATH_MAX];
    char path[3 * PATH_MAX];
    if (!locate_folder(self, folder))
        return false;
    snprintf(path, sizeof path, "%s/%s", folder, in_build);
    if (realpath(path, found))
        return true;

    size_t shared = 0;
    for (size_t i = 0; installed[i]; i++) {
        if (installed[i] == '/' && (self_dir[i] == '/' || !self_dir[i]))
            shared = i;
        if (installed[i] != self_dir[i])
            break;
    }
    size_t length = (size_t)snprintf(path, sizeof path, "%s", folder);
    for (const char *rest = self_dir + shared; *rest; rest++)
        if (*rest == '/' && length < sizeof path / 2)
            length += (size_t)snprintf(path + length, sizeof path - length, "/..");
    snprintf(path + length, sizeof path - length, "%s", installed + shared);
    return realpath(path, found) || realpath(installed, found);
}
