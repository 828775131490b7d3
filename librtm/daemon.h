/* Reaching an rtmd: the user's or the system's through its socket, or a private one as a child. */
#ifndef RTM_LIBRTM_DAEMON_H
#define RTM_LIBRTM_DAEMON_H

#include <rtm/device.h>

#include <limits.h>
#include <sys/types.h>

typedef struct Daemon {
    pid_t pid; /* of a child */
    bool child;
    char path[PATH_MAX]; /* of the socket, or of a child's program */
} Daemon;

/* Each gives a connected socket. With `path` NULL the default socket is tried, and then, unless
 * $RTM_SOCKET named it, the system's. */
DSPError daemon_connect(Daemon *daemon, const char *path, int timeout_ms, int *connected);
DSPError daemon_spawn(Daemon *daemon, const DSPPrivateOptions *options, int *connected);

/* Connects to the socket at `path` without waiting, and gives the descriptor or -1. */
int daemon_knock(const char *path);

/* Waits for a child, which ends by itself once its connection is closed. */
void daemon_reap(const Daemon *daemon);

#endif
