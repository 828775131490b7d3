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

static bool temporary_file_create(TemporaryFile *file)
{
    file->descriptor =
        open(file->temporary, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, NEW_FILE_MODE);
    return file->descriptor >= 0;
}

/* Gives it a hidden name beside the target: by a link if it is open, else by creating it. */
static int temporary_file_name(TemporaryFile *file)
{
    int error = EEXIST;
    for (int attempt = 0; error == EEXIST && attempt < NAME_ATTEMPTS; attempt++) {
        snprintf(file->temporary, PATH_MAX, "%.*s.rtm-%d-%d", folder_length(file->target),
                 file->target, getpid(), attempt);
        bool made = file->descriptor >= 0 ? descriptor_link(file->descriptor, file->temporary)
                                          : temporary_file_create(file);
        error = made ? 0 : errno;
    }
    if (error)
        file->temporary[0] = '\0';
    else
        doomed_set(file->temporary);
    return error;
}

/* A file with no name vanishes even after SIGKILL, but not every file system has them. */
static int temporary_file_open_beside(TemporaryFile *file, const char *path)
{
    char folder[PATH_MAX];
    /* A symbolic link stays one, and its target is replaced. */
    if (!realpath(path, file->target) && snprintf(file->target, PATH_MAX, "%s", path) >= PATH_MAX)
        return ENAMETOOLONG;
    snprintf(folder, sizeof folder, "%.*s.", folder_length(file->target), file->target);
    file->seekable = true;
    if (access("/proc/self/fd", F_OK) == 0)
        file->descriptor = open(folder, O_TMPFILE | O_WRONLY | O_CLOEXEC, NEW_FILE_MODE);
    return file->descriptor >= 0 ? 0 : temporary_file_name(file);
}

static int temporary_file_adopt(TemporaryFile *file, int descriptor)
{
    if (descriptor < 0)
        return errno;
    file->descriptor = descriptor;
    file->seekable =
        lseek(descriptor, 0, SEEK_CUR) == 0 && !(fcntl(descriptor, F_GETFL) & O_APPEND);
    return 0;
}

int temporary_file_open(TemporaryFile *file, const char *path)
{
    struct stat old;
    *file = (TemporaryFile){.descriptor = -1};
    if (strcmp(path, "-") == 0)
        return temporary_file_adopt(file, fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, 0));
    if (stat(path, &old) != 0)
        return errno == ENOENT && *path ? temporary_file_open_beside(file, path) : errno;
    if (!S_ISREG(old.st_mode))
        return temporary_file_adopt(file, open(path, O_WRONLY | O_NOCTTY | O_CLOEXEC));
    if (access(path, W_OK) != 0)
        return errno;
    int error = temporary_file_open_beside(file, path);
    if (!error)
        fchmod(file->descriptor, old.st_mode & ACCESSPERMS);
    return error;
}

int temporary_file_commit(TemporaryFile *file, bool durable)
{
    if (!*file->target)
        return 0;
    if (durable && fsync(file->descriptor) != 0)
        return errno;
    int error = *file->temporary ? 0 : temporary_file_name(file);
    if (error)
        return error;
    /* A network file system may report a full disk only now. */
    int closed = close(file->descriptor);
    file->descriptor = -1;
    if (closed != 0 || rename(file->temporary, file->target) != 0)
        return errno;
    doomed = NULL;
    file->temporary[0] = '\0';
    return 0;
}

void temporary_file_close(TemporaryFile *file)
{
    if (*file->temporary)
        unlink(file->temporary);
    doomed = NULL;
    if (file->descriptor >= 0)
        close(file->descriptor);
}
