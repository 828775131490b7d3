/* An output that takes its name only when it is whole. Until then a file of that name is left as it
 * was, and nothing stays behind if the program fails or is interrupted. "-" is stdout; it, a named
 * pipe and a device are written directly. */
#ifndef RTM_CLI_DRAFT_H
#define RTM_CLI_DRAFT_H

#include <limits.h>
#include <stdbool.h>

typedef struct Draft {
    int descriptor;
    bool seekable;
    char target[PATH_MAX];    /* "" if it is written directly */
    char temporary[PATH_MAX]; /* "" while it has no name */
} Draft;

/* Both give 0 or an errno value. With `durable`, the data is on the disk before the name moves. */
int draft_open(Draft *draft, const char *path);
int draft_commit(Draft *draft, bool durable);

/* Follows every draft_open. It discards a draft that was not committed. */
void draft_close(Draft *draft);

#endif
