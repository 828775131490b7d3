#include "daemon.h"

#include "last_error.h"

#include <wire/protocol.h>

#include <errno.h>
#include <grp.h>
#include <sys/socket.h>
#include <sys/stat.h>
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

/* Returns an errno value. */
static int dial(int socket, const struct sockaddr_un *address, int timeout_ms)
{
    /* This bounds the wait for a place in the backlog of an rtmd that accepts nobody. */
    struct timeval patience = {timeout_ms / 1000, timeout_ms % 1000 * 1000L};
    setsockopt(socket, SOL_SOCKET, SO_SNDTIMEO, &patience, sizeof patience);

    while (connect(socket, (const struct sockaddr *)address, sizeof *address) < 0)
        if (errno != EINTR)
            return errno;
    return 0;
}

static bool is_absent(int failure)
{
    return failure == ENOENT || failure == ECONNREFUSED;
}

static DSPError explain_group(const char *path, gid_t group)
{
    char text[4096];
    struct group entry;
    struct group *named = NULL;
    getgrgid_r(group, &entry, text, sizeof text, &named);
    if (!named)
        snprintf(text, sizeof text, "%u", (unsigned)group);
    return error_set(kdspNoDaemon,
                     "the rtmd on %s serves the group %s only; join it, and log in again", path,
                     named ? named->gr_name : text);
}

static DSPError explain(const char *path, int failure)
{
    struct stat status;
    if (is_absent(failure))
        return error_set(kdspNoDaemon,
                         "no rtmd is listening on %s: start one with `rtmd`, or set "
                         "RTM_SOCKET to the socket of one that is running",
                         path);
    if (failure == EAGAIN)
        return error_set(kdspNoDaemon, "rtmd on %s does not answer: it may be stuck", path);
    if (failure == EACCES && stat(path, &status) == 0 && status.st_mode & S_IWGRP)
        return explain_group(path, status.st_gid);
    errno = failure;
    return error_set(kdspNoDaemon, "cannot reach rtmd on %s: %m", path);
}

/* Dials the system's socket, after the user's own gave `failure`. That stands if there is none. */
static int fall_back(Daemon *daemon, int socket, int timeout_ms, int failure)
{
    const char *named = getenv("RTM_SOCKET");
    Daemon system = {0};
    struct sockaddr_un address;
    /* After su, the runtime folder may still be that of the other user. */
    if ((named && *named) || !(is_absent(failure) || failure == EACCES) ||
        choose_address(&system, protocol_system_socket(), &address))
        return failure;
    int result = dial(socket, &address, timeout_ms);
    if (is_absent(result))
        return failure;
    *daemon = system;
    return result;
}

/* Anyone could have put a socket in /tmp, and would then hear all that we play. Only root
 * can decide who listens on the system's. */
static DSPError check_peer(const Daemon *daemon, int socket)
{
    struct ucred peer;
    socklen_t size = sizeof peer;
    if (getsockopt(socket, SOL_SOCKET, SO_PEERCRED, &peer, &size) < 0)
        return error_set(kdspSystemError, "cannot tell who listens on %s: %m", daemon->path);
    if (peer.uid != geteuid() && peer.uid != 0 &&
        strcmp(daemon->path, protocol_system_socket()) != 0)
        return error_set(
            kdspNoDaemon,
            "%s is served by user %u, not by you or root: start an rtmd of your own, "
            "and set RTM_SOCKET to its socket; or, to trust this one, set RTM_SYSTEM_SOCKET to it",
            daemon->path, (unsigned)peer.uid);
    /* It would wait for its own greeting. */
    if (peer.pid == getpid() && strcmp(program_invocation_short_name, "rtmd") == 0)
        return error_set(
            kdspBadArgument,
            "this device leads rtmd's sound back into itself; name a card, as in alsa:hw:0");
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
    int failure = dial(*connected, &address, timeout_ms);
    if (failure && !path)
        failure = fall_back(daemon, *connected, timeout_ms, failure);
    error = failure ? explain(daemon->path, failure) : check_peer(daemon, *connected);
    if (error)
        close(*connected);
    return error;
}

int daemon_knock(const char *path)
{
    Daemon daemon;
    struct sockaddr_un address;
    if (choose_address(&daemon, path, &address))
        return -1;
    int knock = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
    if (knock < 0 || dial(knock, &address, 0) == 0)
        return knock;
    close(knock);
    return -1;
}
