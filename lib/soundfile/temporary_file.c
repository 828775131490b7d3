#include "temporary_file.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
    NEW_FILE_MODE = 0666,
    NAME_ATTEMPTS = 100,
};

/* The temporary name that a signal must not leave behind. */
static const char *volatile doomed;

static void doomed_remove(int signal_number)
{
    if (doomed)
        unlink(doomed);
    signal(signal_number, SIG_DFL);
    raise(signal_number);
}

static void doomed_set(const char *path)
{
    static const int signals[] = {SIGHUP, SIGINT, SIGQUIT, SIGPIPE, SIGTERM};
    doomed = path;
    for (size_t i = 0; i < sizeof signals / sizeof *signals; i++)
        if (signal(signals[i], doomed_remove) == SIG_IGN)
            signal(signals[i], SIG_IGN);
}

static int folder_length(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? (int)(slash + 1 - path) : 0;
}

static bool descriptor_link(int descriptor, const char *path)
{
    char self[32];
    snprintf(self, sizeof self, "/proc/self/fd/%d", descriptor);
    return linkat(AT_FDCWD, self, AT_FDCWD, path, AT_SYMLINK_FOLLOW) == 0;
}

static bool draft_create(Draft *draft)
{
    draft->descriptor =
        open(draft->temporary, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, NEW_FILE_MODE);
    return draft->descriptor >= 0;
}

/* Gives it a hidden name beside the target: by a link if it is open, else by creating it. */
static int draft_name(Draft *draft)
{
    int error = EEXIST;
    for (int attempt = 0; error == EEXIST && attempt < NAME_ATTEMPTS; attempt++) {
        snprintf(draft->temporary, PATH_MAX, "%.*s.rtm-%d-%d", folder_length(draft->target),
                 draft->target, getpid(), attempt);
        bool made = draft->descriptor >= 0 ? descriptor_link(draft->descriptor, draft->temporary)
                                           : draft_create(draft);
        error = made ? 0 : errno;
    }
    if (error)
        draft->temporary[0] = '\0';
    else
        doomed_set(draft->temporary);
    return error;
}

/* A file with no name vanishes even after SIGKILL, but not every file system has them. */
static int draft_open_beside(Draft *draft, const char *path)
{
    char folder[PATH_MAX];
    /* A symbolic link stays one, and its target is replaced. */
    if (!realpath(path, draft->target) && snprintf(draft->target, PATH_MAX, "%s", path) >= PATH_MAX)
        return ENAMETOOLONG;
    snprintf(folder, sizeof folder, "%.*s.", folder_length(draft->target), draft->target);
    draft->seekable = true;
    if (access("/proc/self/fd", F_OK) == 0)
        draft->descriptor = open(folder, O_TMPFILE | O_WRONLY | O_CLOEXEC, NEW_FILE_MODE);
    return draft->descriptor >= 0 ? 0 : draft_name(draft);
}

static int draft_adopt(Draft *draft, int descriptor)
{
    if (descriptor < 0)
        return errno;
    draft->descriptor = descriptor;
    draft->seekable =
        lseek(descriptor, 0, SEEK_CUR) == 0 && !(fcntl(descriptor, F_GETFL) & O_APPEND);
    return 0;
}

int draft_open(Draft *draft, const char *path)
{
    struct stat old;
    *draft = (Draft){.descriptor = -1};
    if (strcmp(path, "-") == 0)
        return draft_adopt(draft, fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, 0));
    if (stat(path, &old) != 0)
        return errno == ENOENT && *path ? draft_open_beside(draft, path) : errno;
    if (!S_ISREG(old.st_mode))
        return draft_adopt(draft, open(path, O_WRONLY | O_NOCTTY | O_CLOEXEC));
    if (access(path, W_OK) != 0)
        return errno;
    int error = draft_open_beside(draft, path);
    if (!error)
        fchmod(draft->descriptor, old.st_mode & ACCESSPERMS);
    return error;
}

int draft_commit(Draft *draft, bool durable)
{
    if (!*draft->target)
        return 0;
    if (durable && fsync(draft->descriptor) != 0)
        return errno;
    int error = *draft->temporary ? 0 : draft_name(draft);
    if (error)
        return error;
    /* A network file system may report a full disk only now. */
    int closed = close(draft->descriptor);
    draft->descriptor = -1;
    if (closed != 0 || rename(draft->temporary, draft->target) != 0)
        return errno;
    doomed = NULL;
    draft->temporary[0] = '\0';
    return 0;
}

void draft_close(Draft *draft)
{
    if (*draft->temporary)
        unlink(draft->temporary);
    doomed = NULL;
    if (draft->descriptor >= 0)
        close(draft->descriptor);
}
