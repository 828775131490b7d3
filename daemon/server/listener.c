#include "listener.h"

#include <wire/protocol.h>

#include <errno.h>
#include <fcntl.h>
#include <grp.h>
#include <libgen.h>
#include <sys/file.h>
#include <sys/stat.h>

enum {
    LOCK_TRIES = 100,
    LOCK_WAIT_MS = 10,
    ACCEPTS_AT_ONCE = 16
};

/* ---- Who may come in ---- */

bool gate_open(Gate *gate, const char *group, Problem *problem)
{
    *gate = (Gate){.group_name = group};
    if (!group)
        return true;
    const struct group *named = getgrnam(group);
    char *end = NULL;
    unsigned long long number = strtoull(group, &end, 10);
    gate->group = named ? named->gr_gid : (gid_t)number;
    return named || (*group >= '0' && *group <= '9' && !*end && number < UINT32_MAX) ||
           problem_set(problem, kdspBadArgument,
                       "there is no group \"%.64s\"; make it, as systemd-sysusers does for rtm, or "
                       "name another with --group",
                       group);
}

/* The groups that the process had when it connected, which are also what the socket's mode is
 * checked against. */
static bool has_supplementary(int socket, gid_t group)
{
    socklen_t bytes = 0;
    getsockopt(socket, SOL_SOCKET, SO_PEERGROUPS, NULL, &bytes);
    gid_t *groups = bytes ? malloc(bytes) : NULL;
    bool found = false;
    if (groups && getsockopt(socket, SOL_SOCKET, SO_PEERGROUPS, groups, &bytes) == 0)
        for (size_t i = 0; i < bytes / sizeof *groups; i++)
            found |= groups[i] == group;
    free(groups);
    return found;
}

static bool is_allowed(const Gate *gate, int socket, const struct ucred *peer)
{
    return peer->uid == geteuid() ||
           (gate->group_name &&
            (peer->uid == 0 || peer->gid == gate->group || has_supplementary(socket, gate->group)));
}

bool gate_check(const Gate *gate, int socket, pid_t *process, Problem *problem)
{
    struct ucred peer;
    socklen_t size = sizeof peer;
    if (getsockopt(socket, SOL_SOCKET, SO_PEERCRED, &peer, &size) == 0 &&
        is_allowed(gate, socket, &peer)) {
        *process = peer.pid;
        return true;
    }
    if (gate->group_name)
        return problem_set(problem, kdspNotOwner,
                           "this rtmd serves the group %.64s only; join it, and log in again",
                           gate->group_name);
    return problem_set(problem, kdspNotOwner,
                       "this rtmd serves user %u only; start one of your own", (unsigned)geteuid());
}

/* ---- The socket ---- */

static bool fail(const Listener *listener, Problem *problem)
{
    return problem_set(problem, kdspSystemError, "cannot listen on %s: %s",
                       listener->address.sun_path, strerror(errno));
}

static bool choose_path(Listener *listener, const char *path, Problem *problem)
{
    char chosen[PATH_MAX] = "";
    if (path)
        snprintf(chosen, sizeof chosen, "%s", path);
    else
        protocol_default_socket(chosen, sizeof chosen);
    size_t length = strlen(chosen);
    if (length == 0 || length >= sizeof listener->address.sun_path)
        return problem_set(problem, kdspBadArgument,
                           "a socket's path must be 1 to %zu bytes long, and \"%.200s\" has %zu",
                           sizeof listener->address.sun_path - 1, chosen, length);
    listener->address.sun_family = AF_UNIX;
    memcpy(listener->address.sun_path, chosen, length + 1);
    return true;
}

/* Makes the socket's folder if need be, and opens it. */
static int open_folder(const Listener *listener, const Gate *gate, Problem *problem)
{
    struct sockaddr_un copy = listener->address;
    const char *name = dirname(copy.sun_path);
    struct stat status;
    mode_t mask = umask(0);
    bool made = mkdir(name, gate->group_name ? 0755 : 0700) == 0;
    umask(mask);
    int folder = made || errno == EEXIST ? open(name, O_RDONLY | O_DIRECTORY | O_CLOEXEC) : -1;
    if (folder < 0) {
        fail(listener, problem);
    } else if (fstat(folder, &status) != 0 || (status.st_uid != geteuid() && status.st_uid != 0)) {
        problem_set(problem, kdspSystemError,
                    "the socket's folder %s belongs to another user; choose another with --socket",
                    name);
        close(folder);
        folder = -1;
    }
    return folder;
}

static bool remove_if_stale(const Listener *listener, Problem *problem)
{
    const char *path = listener->address.sun_path;
    struct stat status;
    if (lstat(path, &status) != 0)
        return true;
    if (!S_ISSOCK(status.st_mode))
        return problem_set(problem, kdspSystemError,
                           "%s exists and is not a socket; choose another path with --socket",
                           path);
    int probe = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
    if (probe < 0)
        return fail(listener, problem);
    bool stale = connect(probe, (const struct sockaddr *)&listener->address,
                         sizeof listener->address) != 0 &&
                 errno == ECONNREFUSED;
    close(probe);
    if (!stale)
        return problem_set(
            problem, kdspNameInUse,
            "another rtmd is already listening on %s; stop it, or choose another --socket", path);
    return unlink(path) == 0 || fail(listener, problem);
}

static bool give_to_group(const Listener *listener, const Gate *gate, Problem *problem)
{
    const char *path = listener->address.sun_path;
    return !gate->group_name || lchown(path, (uid_t)-1, gate->group) == 0 ||
           problem_set(problem, kdspSystemError,
                       "cannot give %s to the group %.64s: %s; run rtmd as a member of it", path,
                       gate->group_name, strerror(errno));
}

static bool bind_and_listen(Listener *listener, const Gate *gate, Problem *problem)
{
    listener->socket = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
    if (listener->socket < 0)
        return fail(listener, problem);
    mode_t mask = umask(gate->group_name ? 0117 : 0077);
    listener->open = bind(listener->socket, (const struct sockaddr *)&listener->address,
                          sizeof listener->address) == 0;
    umask(mask);
    /* Nobody can connect while it still has the wrong group, since it is not yet listening. */
    if (listener->open)
        return give_to_group(listener, gate, problem) &&
               (listen(listener->socket, SOMAXCONN) == 0 || fail(listener, problem));
    fail(listener, problem);
    close(listener->socket);
    return false;
}

bool listener_open(Listener *listener, const char *path, const Gate *gate, Problem *problem)
{
    int folder = choose_path(listener, path, problem) ? open_folder(listener, gate, problem) : -1;
    if (folder < 0)
        return false;
    /* Two daemons that start together must not both find the socket stale. The wait is bounded,
     * since anyone can lock a folder such as /tmp. */
    for (int i = 0; i < LOCK_TRIES && flock(folder, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK;
         i++)
        uv_sleep(LOCK_WAIT_MS);
    bool opened = remove_if_stale(listener, problem) && bind_and_listen(listener, gate, problem);
    close(folder);
    return opened;
}

bool listener_adopt(Listener *listener, int socket, Problem *problem)
{
    *listener = (Listener){.open = true, .adopted = true, .socket = socket};
    socklen_t size = sizeof listener->address - 1;
    getsockname(socket, (struct sockaddr *)&listener->address, &size);
    if (!*listener->address.sun_path)
        *listener->address.sun_path = '@';
    /* Clients are told who listened last, and by that rtmd knows when it has dialled itself. */
    return listen(socket, SOMAXCONN) == 0 || fail(listener, problem);
}

static void on_readable(uv_poll_t *poll, int status, int events)
{
    (void)status;
    (void)events;
    Listener *listener = poll->data;
    for (int i = 0; i < ACCEPTS_AT_ONCE; i++) {
        int socket = accept4(listener->socket, NULL, NULL, SOCK_CLOEXEC | SOCK_NONBLOCK);
        if (socket < 0)
            return;
        listener->on_connection(listener->context, socket);
    }
}

bool listener_start(Listener *listener, uv_loop_t *loop, void (*on_connection)(void *, int),
                    void *context)
{
    listener->on_connection = on_connection;
    listener->context = context;
    listener->poll.data = listener;
    return uv_poll_init(loop, &listener->poll, listener->socket) == 0 &&
           uv_poll_start(&listener->poll, UV_READABLE, on_readable) == 0;
}

void listener_close(Listener *listener)
{
    if (!listener->open)
        return;
    if (!listener->adopted)
        unlink(listener->address.sun_path);
    if (listener->poll.loop)
        uv_close((uv_handle_t *)&listener->poll, NULL);
    close(listener->socket);
    listener->open = false;
}
