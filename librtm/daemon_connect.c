#include "daemon.h"

#include "last_error.h"

#include <private/protocol.h>

#include <errno.h>
#include <sys/socket.h>
#include <sys/time.h>
#include <sys/un.h>

static DSPError choose_address(Daemon *daemon, const char *path, struct sockaddr_un *address)
{
    if (path)
        snprintf(daemon->path, sizeof daemon->path, "%s", path);
    else
        protocol_default_socket(daemon->path, sizeof daemon->path);
    size_t length = strlen(daemon->path);
    if (length == 0)
        return error_set(kdspBadArgument, "the socket's path is empty");
    if (length >= sizeof address->sun_path)
        return error_set(kdspBadArgument,
                         "the socket's path is too long, as the limit is %zu bytes: %s",
                         sizeof address->sun_path - 1, daemon->path);
    *address = (struct sockaddr_un){.sun_family = AF_UNIX};
    memcpy(address->sun_path, daemon->path, length);
    return kdspNoError;
}

static DSPError dial(int socket, const struct sockaddr_un *address, int timeout_ms)
{
    /* This bounds the wait for a place in the backlog of an rtmd that accepts nobody. */
    struct timeval patience = {timeout_ms / 1000, timeout_ms % 1000 * 1000L};
    setsockopt(socket, SOL_SOCKET, SO_SNDTIMEO, &patience, sizeof patience);

    const char *path = address->sun_path;
    while (connect(socket, (const struct sockaddr *)address, sizeof *address) < 0) {
        if (errno == ENOENT || errno == ECONNREFUSED)
            return error_set(kdspNoDaemon,
                             "no rtmd is listening on %s: start one with `rtmd`, or set "
                             "RTM_SOCKET to the socket of one that is running",
                             path);
        if (errno == EAGAIN)
            return error_set(kdspNoDaemon, "rtmd on %s does not answer: it may be stuck", path);
        if (errno != EINTR)
            return error_set(kdspNoDaemon, "cannot reach rtmd on %s: %m", path);
    }
    return kdspNoError;
}

/* Anyone could have put a socket in /tmp, and would then hear all that we play. */
static DSPError check_peer(Daemon *daemon, int socket)
{
    struct ucred peer;
    socklen_t size = sizeof peer;
    if (getsockopt(socket, SOL_SOCKET, SO_PEERCRED, &peer, &size) < 0)
        return error_set(kdspSystemError, "cannot tell who listens on %s: %m", daemon->path);
    if (peer.uid != geteuid() && peer.uid != 0)
        return error_set(kdspNoDaemon,
                         "%s is served by user %u, not by you or root: start an rtmd of your own, "
                         "and set RTM_SOCKET to its socket",
                         daemon->path, (unsigned)peer.uid);
    /* It would wait for its own greeting. */
    if (peer.pid == getpid() && strcmp(program_invocation_short_name, "rtmd") == 0)
        return error_set(
            kdspBadArgument,
            "this device leads rtmd's sound back into itself; name a card, as in alsa:hw:0");
    daemon->pid = peer.pid;
    return kdspNoError;
}

DSPError daemon_connect(Daemon *daemon, const char *path, int timeout_ms, int *connected)
{
    *daemon = (Daemon){0};
    struct sockaddr_un address;
    DSPError error = choose_address(daemon, path, &address);
    if (error)
        return error;
    *connected = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0);
    if (*connected < 0)
        return error_set(kdspSystemError, "cannot make a socket: %m");
    error = dial(*connected, &address, timeout_ms);
    if (!error)
        error = check_peer(daemon, *connected);
    if (error)
        close(*connected);
    return error;
}
