/* An output that takes its name only when it is whole. Until then a file of that name is left as it
 * was, and nothing stays behind if the program fails or is interrupted. "-" is stdout; it, a named
 * pipe and a device are written directly. */
#ifndef RTM_SOUNDFILE_TEMPORARY_FILE_H
#define RTM_SOUNDFILE_TEMPORARY_FILE_H

#include <limits.h>
#include <stdbool.h>

typedef struct TemporaryFile {
    int descriptor;
    bool seekable;
    char target[PATH_MAX];    /* "" if it is written directly */
    char temporary[PATH_MAX]; /* "" while it has no name */
} TemporaryFile;

/* Both give 0 or an errno value. With `durable`, the data is on the disk before the name moves. */
int temporary_file_open(TemporaryFile *file, const char *path);
int temporary_file_commit(TemporaryFile *file, bool durable);

/* Follows every temporary_file_open. It discards a file that was not committed. */
void temporary_file_close(TemporaryFile *file);

#endif
