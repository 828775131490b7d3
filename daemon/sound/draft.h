/* A file that is written under a temporary name, and takes its own only when it is whole. */
#ifndef RTM_DAEMON_DRAFT_H
#define RTM_DAEMON_DRAFT_H

#include "manager/problem.h"

#include <limits.h>

typedef struct Draft {
    int descriptor;
    char path[PATH_MAX];
    char temporary[PATH_MAX]; /* "" for a device such as /dev/null, which is written in place */
    bool replaces;            /* there is something at `path` already */
} Draft;

bool draft_open(Draft *draft, const char *path, Problem *problem);
bool draft_write(const Draft *draft, uint64_t offset, const void *data, size_t bytes,
                 Problem *problem);

/* One of these ends it. Discarding may be repeated. */
bool draft_publish(Draft *draft, Problem *problem);
void draft_discard(Draft *draft);

#endif
