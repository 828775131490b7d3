/* An output that takes its name only when it is whole. Until then a file of that name is left as it
 * was, and nothing stays behind if the program fails. Symbolic links are followed and permissions
 * kept, as they would be by writing in place. A device such as /dev/null is written directly.
 *
 * The functions give 0, an errno value or TEMPORARY_FILE_NOT_PLAIN. */
#pragma once

#include <limits.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    TEMPORARY_FILE_NOT_PLAIN = -1
};

typedef struct TemporaryFile {
    int descriptor;
    bool seekable;
    bool replaces;            /* there is a plain file at the path already */
    char target[PATH_MAX];    /* "" if it is written directly */
    char temporary[PATH_MAX]; /* "" while it has no name */
} TemporaryFile;

/* Refuses a pipe, for which it could wait for ever. */
int temporary_file_open(TemporaryFile *file, const char *path);

/* For a path from a command line, which may also be a pipe, or "-" for stdout. */
int temporary_file_open_or_stream(TemporaryFile *file, const char *path);

/* `offset` is ignored unless the file is seekable. */
int temporary_file_write(const TemporaryFile *file, uint64_t offset, const void *data,
                         size_t bytes);

/* With `durable`, a power cut leaves either the old file or the whole new one. */
int temporary_file_commit(TemporaryFile *file, bool durable);

/* Follows every opening, and may be repeated. It discards a file that was not committed. */
void temporary_file_close(TemporaryFile *file);

const char *temporary_file_strerror(int error);

/* For a program that writes one file at a time, and lets signals end it. From now on, a file that
 * needs a temporary name installs signal handlers that remove the name. */
void temporary_file_guard_signals(void);
