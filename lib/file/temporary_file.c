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

/* ---- Signals ---- */

static bool guards_signals;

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
    if (!guards_signals)
        return;
    doomed = path;
    for (size_t i = 0; path && i < sizeof signals / sizeof *signals; i++)
        if (signal(signals[i], doomed_remove) == SIG_IGN)
            signal(signals[i], SIG_IGN);
}

void temporary_file_guard_signals(void)
{
    guards_signals = true;
}

/* ---- Opening ---- */

/* With its last slash. */
static int folder_length(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? (int)(slash + 1 - path) : 0;
}

static int folder_open(const char *path, int flags)
{
    char folder[PATH_MAX + 1];
    snprintf(folder, sizeof folder, "%.*s.", folder_length(path), path);
    return open(folder, flags | O_CLOEXEC, NEW_FILE_MODE);
}

/* By a link if it is open, else by creating it. */
static bool temporary_file_claim(TemporaryFile *file)
{
    char self[32];
    snprintf(self, sizeof self, "/proc/self/fd/%d", file->descriptor);
    if (file->descriptor >= 0)
        return linkat(AT_FDCWD, self, AT_FDCWD, file->temporary, AT_SYMLINK_FOLLOW) == 0;
    file->descriptor =
        open(file->temporary, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, NEW_FILE_MODE);
    return file->descriptor >= 0;
}

/* Gives it a hidden name beside the target. */
static int temporary_file_name(TemporaryFile *file)
{
    int error = EEXIST;
    for (int attempt = 0; error == EEXIST && attempt < NAME_ATTEMPTS; attempt++) {
        if (snprintf(file->temporary, PATH_MAX, "%.*s.rtm-%d-%d.part", folder_length(file->target),
                     file->target, getpid(), attempt) >= PATH_MAX)
            error = ENAMETOOLONG;
        else
            error = temporary_file_claim(file) ? 0 : errno;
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
    if (!realpath(path, file->target) && snprintf(file->target, PATH_MAX, "%s", path) >= PATH_MAX)
        return ENAMETOOLONG;
    if (access("/proc/self/fd", F_OK) == 0)
        file->descriptor = folder_open(file->target, O_TMPFILE | O_WRONLY);
    return file->descriptor >= 0 ? 0 : temporary_file_name(file);
}

int temporary_file_open(TemporaryFile *file, const char *path)
{
    struct stat old;
    *file = (TemporaryFile){.descriptor = -1, .seekable = true};
    if (stat(path, &old) != 0)
        return errno == ENOENT && *path ? temporary_file_open_beside(file, path) : errno;
    if (S_ISCHR(old.st_mode)) {
        file->descriptor = open(path, O_WRONLY | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
        return file->descriptor >= 0 ? 0 : errno;
    }
    if (!S_ISREG(old.st_mode))
        return TEMPORARY_FILE_NOT_PLAIN;
    file->replaces = true;
    int error = access(path, W_OK) == 0 ? temporary_file_open_beside(file, path) : errno;
    if (!error)
        fchmod(file->descriptor, old.st_mode & ACCESSPERMS);
    return error;
}

int temporary_file_open_or_stream(TemporaryFile *file, const char *path)
{
    struct stat old;
    bool is_stdout = strcmp(path, "-") == 0;
    if (!is_stdout && (stat(path, &old) != 0 || S_ISREG(old.st_mode)))
        return temporary_file_open(file, path);
    int descriptor = is_stdout ? fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, 0)
                               : open(path, O_WRONLY | O_NOCTTY | O_CLOEXEC);
    *file = (TemporaryFile){.descriptor = descriptor};
    if (descriptor < 0)
        return errno;
    file->seekable =
        lseek(descriptor, 0, SEEK_CUR) == 0 && !(fcntl(descriptor, F_GETFL) & O_APPEND);
    return 0;
}

/* ---- Writing and ending ---- */

int temporary_file_write(const TemporaryFile *file, uint64_t offset, const void *data, size_t bytes)
{
    for (size_t done = 0; done < bytes;) {
        const char *rest = (const char *)data + done;
        ssize_t wrote = file->seekable
                            ? pwrite(file->descriptor, rest, bytes - done, (off_t)(offset + done))
                            : write(file->descriptor, rest, bytes - done);
        if (wrote > 0)
            done += (size_t)wrote;
        else if (wrote == 0 || errno != EINTR)
            return wrote == 0 ? ENOSPC : errno;
    }
    return 0;
}

/* Until then a power cut can undo the rename. Not every file system offers it. */
static void folder_store(const char *path)
{
    int folder = folder_open(path, O_RDONLY | O_DIRECTORY);
    if (folder < 0)
        return;
    fsync(folder);
    close(folder);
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
    doomed_set(NULL);
    file->temporary[0] = '\0';
    if (durable)
        folder_store(file->target);
    return 0;
}

void temporary_file_close(TemporaryFile *file)
{
    if (*file->temporary)
        unlink(file->temporary);
    doomed_set(NULL);
    if (file->descriptor >= 0)
        close(file->descriptor);
    *file = (TemporaryFile){.descriptor = -1};
}

const char *temporary_file_strerror(int error)
{
    return error == TEMPORARY_FILE_NOT_PLAIN ? "it is not a plain file" : strerror(error);
}
