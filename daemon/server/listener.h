/* The socket that clients connect to, and who may come in. */
#pragma once

#include <wire/problem.h>

#include <sys/un.h>
#include <uv.h>

/* The daemon's own user, and in system mode root and one group too. */
typedef struct Gate {
    const char *group_name; /* NULL: no group */
    gid_t group;
} Gate;

/* `group` is a name, a number or NULL, and outlives `gate`. */
bool gate_open(Gate *gate, const char *group, Problem *problem);

/* Gives the process at the other end of the connection, if it may come in. */
bool gate_check(const Gate *gate, int socket, pid_t *process, Problem *problem);

typedef struct Listener {
    bool open;
    bool adopted; /* its file is the service manager's, and outlives rtmd */
    int socket;
    struct sockaddr_un address;
    uv_poll_t poll;
    void (*on_connection)(void *context, int socket);
    void *context;
} Listener;

/* `path` NULL means the default. Replaces a stale socket, and refuses a live one. */
bool listener_open(Listener *listener, const char *path, const Gate *gate, Problem *problem);

/* Takes over a socket that is listening already. */
bool listener_adopt(Listener *listener, int socket, Problem *problem);

bool listener_start(Listener *listener, uv_loop_t *loop, void (*on_connection)(void *, int),
                    void *context);
void listener_close(Listener *listener);
