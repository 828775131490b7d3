#include "whole_file.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static bool cannot_write(const char *path, Problem *problem)
{
    return problem_set(problem, kdspSoundDeviceError, "cannot write %s: %m", path);
}

/* With its last slash. */
static int folder_length(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? (int)(slash + 1 - path) : 0;
}

/* In the same folder, since a rename cannot leave its file system. */
static bool create_temporary(WholeFile *whole)
{
    int folder = folder_length(whole->path);
    for (unsigned attempt = 0;; attempt++) {
        if (snprintf(whole->temporary, PATH_MAX, "%.*s.rtmd-%d-%u.part", folder, whole->path,
                     (int)getpid(), attempt) >= PATH_MAX) {
            errno = ENAMETOOLONG;
            return false;
        }
        whole->descriptor = open(whole->temporary, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
        if (whole->descriptor >= 0 || errno != EEXIST)
            return whole->descriptor >= 0;
    }
}

/* Links are followed and permissions kept, as they would be by writing in place. */
static bool open_replacement(WholeFile *whole, const char *path, mode_t mode)
{
    if (access(path, W_OK) < 0 || !realpath(path, whole->path) || !create_temporary(whole))
        return false;
    fchmod(whole->descriptor, mode & 0777);
    return true;
}

bool whole_file_open(WholeFile *whole, const char *path, Problem *problem)
{
    struct stat status;
    *whole = (WholeFile){.descriptor = -1, .replaces = stat(path, &status) == 0};
    if (!whole->replaces && errno != ENOENT)
        return cannot_write(path, problem);
    snprintf(whole->path, sizeof whole->path, "%s", path);
    if (!whole->replaces)
        return create_temporary(whole) || cannot_write(path, problem);
    if (S_ISREG(status.st_mode))
        return open_replacement(whole, path, status.st_mode) || cannot_write(path, problem);
    if (!S_ISCHR(status.st_mode))
        return problem_set(problem, kdspSoundDeviceError, "cannot write %s: it is not a plain file",
                           path);
    whole->descriptor = open(path, O_WRONLY | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
    return whole->descriptor >= 0 || cannot_write(path, problem);
}

bool whole_file_write(const WholeFile *whole, uint64_t offset, const void *data, size_t bytes,
                      Problem *problem)
{
    for (size_t done = 0; done < bytes;) {
        ssize_t written = pwrite(whole->descriptor, (const char *)data + done, bytes - done,
                                 (off_t)(offset + done));
        if (written > 0)
            done += (size_t)written;
        else if (written == 0 || errno != EINTR)
            return cannot_write(whole->path, problem);
    }
    return true;
}

/* Until then a power cut can undo the rename. Not every file system offers it. */
static void store_folder(const char *path)
{
    char name[PATH_MAX + 1];
    snprintf(name, sizeof name, "%.*s.", folder_length(path), path);
    int folder = open(name, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (folder < 0)
        return;
    fsync(folder);
    close(folder);
}

static bool take_name(WholeFile *whole)
{
    /* Some file systems find that they are full only when they are made to store the data. */
    if (fdatasync(whole->descriptor) != 0 || rename(whole->temporary, whole->path) != 0)
        return false;
    *whole->temporary = '\0';
    store_folder(whole->path);
    return true;
}

bool whole_file_publish(WholeFile *whole, Problem *problem)
{
    bool published = !*whole->temporary || take_name(whole) || cannot_write(whole->path, problem);
    whole_file_discard(whole);
    return published;
}

void whole_file_discard(WholeFile *whole)
{
    if (whole->descriptor < 0)
        return;
    close(whole->descriptor);
    whole->descriptor = -1;
    if (*whole->temporary)
        unlink(whole->temporary);
}
