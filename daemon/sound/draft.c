#include "draft.h"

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

/* In the same folder, since a rename cannot leave its file system. */
static bool create_temporary(Draft *draft)
{
    const char *slash = strrchr(draft->path, '/');
    int folder = slash ? (int)(slash + 1 - draft->path) : 0;
    for (unsigned attempt = 0;; attempt++) {
        if (snprintf(draft->temporary, PATH_MAX, "%.*s.rtmd-%d-%u.part", folder, draft->path,
                     (int)getpid(), attempt) >= PATH_MAX) {
            errno = ENAMETOOLONG;
            return false;
        }
        draft->descriptor = open(draft->temporary, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
        if (draft->descriptor >= 0 || errno != EEXIST)
            return draft->descriptor >= 0;
    }
}

/* Links are followed and permissions kept, as they would be by writing in place. */
static bool open_replacement(Draft *draft, const char *path, mode_t mode)
{
    if (access(path, W_OK) < 0 || !realpath(path, draft->path) || !create_temporary(draft))
        return false;
    fchmod(draft->descriptor, mode & 0777);
    return true;
}

bool draft_open(Draft *draft, const char *path, Problem *problem)
{
    struct stat status;
    *draft = (Draft){.descriptor = -1, .replaces = stat(path, &status) == 0};
    if (!draft->replaces && errno != ENOENT)
        return cannot_write(path, problem);
    snprintf(draft->path, sizeof draft->path, "%s", path);
    if (!draft->replaces)
        return create_temporary(draft) || cannot_write(path, problem);
    if (S_ISREG(status.st_mode))
        return open_replacement(draft, path, status.st_mode) || cannot_write(path, problem);
    if (!S_ISCHR(status.st_mode))
        return problem_set(problem, kdspSoundDeviceError, "cannot write %s: it is not a plain file",
                           path);
    draft->descriptor = open(path, O_WRONLY | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
    return draft->descriptor >= 0 || cannot_write(path, problem);
}

bool draft_write(const Draft *draft, uint64_t offset, const void *data, size_t bytes,
                 Problem *problem)
{
    for (size_t done = 0; done < bytes;) {
        ssize_t written = pwrite(draft->descriptor, (const char *)data + done, bytes - done,
                                 (off_t)(offset + done));
        if (written > 0)
            done += (size_t)written;
        else if (written == 0 || errno != EINTR)
            return cannot_write(draft->path, problem);
    }
    return true;
}

bool draft_publish(Draft *draft, Problem *problem)
{
    /* Some file systems find that they are full only when they are made to store the data. */
    bool published = !*draft->temporary || (fdatasync(draft->descriptor) == 0 &&
                                            rename(draft->temporary, draft->path) == 0);
    if (published)
        *draft->temporary = '\0';
    else
        cannot_write(draft->path, problem);
    draft_discard(draft);
    return published;
}

void draft_discard(Draft *draft)
{
    if (draft->descriptor < 0)
        return;
    close(draft->descriptor);
    draft->descriptor = -1;
    if (*draft->temporary)
        unlink(draft->temporary);
}
