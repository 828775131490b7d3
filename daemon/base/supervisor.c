#include "supervisor.h"

#include <errno.h>
#include <fcntl.h>
#include <stddef.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum {
    FIRST_PASSED = 3
};

static int socket_option(int socket, int name)
{
    int value = 0;
    socklen_t size = sizeof value;
    return getsockopt(socket, SOL_SOCKET, name, &value, &size) == 0 ? value : -1;
}

static bool take_socket(Supervisor *supervisor, Problem *problem)
{
    const char *meant_for = getenv("LISTEN_PID");
    const char *count = getenv("LISTEN_FDS");
    if (!meant_for || !count || strtol(meant_for, NULL, 10) != getpid() || strcmp(count, "0") == 0)
        return true;
    if (strcmp(count, "1") != 0 || socket_option(FIRST_PASSED, SO_DOMAIN) != AF_UNIX ||
        socket_option(FIRST_PASSED, SO_TYPE) != SOCK_STREAM ||
        socket_option(FIRST_PASSED, SO_ACCEPTCONN) != 1)
        return problem_set(problem, kdspBadArgument,
                           "it must be passed one listening Unix stream socket; give rtmd.socket "
                           "one ListenStream= with a path, and Accept=no");
    supervisor->socket = FIRST_PASSED;
    fcntl(FIRST_PASSED, F_SETFD, FD_CLOEXEC);
    fcntl(FIRST_PASSED, F_SETFL, O_NONBLOCK);
    return true;
}

static void take_address(Supervisor *supervisor)
{
    const char *name = getenv("NOTIFY_SOCKET");
    if (!name || !*name)
        return;
    size_t length = strlen(name);
    if (!strchr("/@", *name) || length >= sizeof supervisor->address.sun_path) {
        fputs("rtmd: $NOTIFY_SOCKET names no Unix socket, so readiness is not reported\n", stderr);
        return;
    }
    supervisor->address.sun_family = AF_UNIX;
    memcpy(supervisor->address.sun_path, name, length);
    /* "@" stands for the NUL that an abstract name starts with. */
    if (*name == '@')
        supervisor->address.sun_path[0] = '\0';
    supervisor->address_size = (socklen_t)(offsetof(struct sockaddr_un, sun_path) + length);
}

bool supervisor_open(Supervisor *supervisor, Problem *problem)
{
    static const char *const variables[] = {"LISTEN_PID", "LISTEN_PIDFDID", "LISTEN_FDS",
                                            "LISTEN_FDNAMES", "NOTIFY_SOCKET"};
    *supervisor = (Supervisor){.socket = -1};
    take_address(supervisor);
    bool valid = take_socket(supervisor, problem);
    for (size_t i = 0; i < sizeof variables / sizeof *variables; i++)
        unsetenv(variables[i]);
    return valid;
}

void supervisor_tell(const Supervisor *supervisor, const char *state)
{
    if (!supervisor->address_size)
        return;
    int sender = socket(AF_UNIX, SOCK_DGRAM | SOCK_CLOEXEC, 0);
    if (sender < 0 ||
        sendto(sender, state, strlen(state), MSG_NOSIGNAL,
               (const struct sockaddr *)&supervisor->address, supervisor->address_size) < 0)
        fprintf(stderr, "rtmd: cannot send %s to $NOTIFY_SOCKET: %s\n", state, strerror(errno));
    if (sender >= 0)
        close(sender);
}
