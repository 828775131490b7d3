/* Reaching an rtmd: the user's or the system's through its socket, or a private one as a child. */
#pragma once

#include <rtm/device.h>

#include <limits.h>
#include <sys/types.h>

typedef struct Daemon {
    int socket;
    pid_t child;         /* or 0 */
    char path[PATH_MAX]; /* of the socket, or of a child's program */
} Daemon;

/* Each fills in a zeroed `daemon`. With `path` NULL the default socket is tried, and then, unless
 * $RTM_SOCKET named it, the system's. */
DSPError daemon_connect(Daemon *daemon, const char *path, int timeout_ms);
DSPError daemon_spawn(Daemon *daemon, const DSPPrivateOptions *options);

/* Makes another connection without waiting, and gives the descriptor or -1. */
int daemon_knock(const Daemon *daemon);

/* Waits for a child, which ends by itself once its connection is closed. */
void daemon_reap(const Daemon *daemon);
