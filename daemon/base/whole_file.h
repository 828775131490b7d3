/* A file that is written under a temporary name, and takes its own only when it is whole. */
#ifndef RTM_DAEMON_WHOLE_FILE_H
#define RTM_DAEMON_WHOLE_FILE_H

#include <wire/problem.h>

#include <limits.h>

typedef struct WholeFile {
    int descriptor;
    char path[PATH_MAX];
    char temporary[PATH_MAX]; /* "" for a device such as /dev/null, which is written in place */
    bool replaces;            /* there is something at `path` already */
} WholeFile;

bool whole_file_open(WholeFile *whole, const char *path, Problem *problem);
bool whole_file_write(const WholeFile *whole, uint64_t offset, const void *data, size_t bytes,
                      Problem *problem);

/* One of these ends it. Discarding may be repeated. */
bool whole_file_publish(WholeFile *whole, Problem *problem);
void whole_file_discard(WholeFile *whole);

#endif
