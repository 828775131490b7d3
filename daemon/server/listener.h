/* The socket that clients connect to. */
#ifndef RTM_DAEMON_LISTENER_H
#define RTM_DAEMON_LISTENER_H

#include "manager/problem.h"

#include <sys/un.h>
#include <uv.h>

typedef struct Listener {
    bool open;
    int socket;
    struct sockaddr_un address;
    uv_poll_t poll;
    void (*on_connection)(void *context, int socket);
    void *context;
} Listener;

/* `path` NULL means the default. Replaces a stale socket, and refuses a live one. */
bool listener_open(Listener *listener, const char *path, Problem *problem);
bool listener_start(Listener *listener, uv_loop_t *loop, void (*on_connection)(void *, int),
                    void *context);
void listener_close(Listener *listener);

#endif
