#include "daemon.h"

#include "last_error.h"

#include <wire/locate.h>
#include <wire/protocol.h>

#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <grp.h>
#include <signal.h>
#include <spawn.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <sys/wait.h>

/* ---- Through a socket ---- */

static DSPError check_path(const char *path)
{
    size_t most = sizeof(struct sockaddr_un){0}.sun_path - 1;
    if (!*path)
        return error_set(kdspBadArgument, "the socket's path is empty");
    if (strlen(path) > most)
        return error_set(kdspBadArgument,
                         "the socket's path is too long, as the limit is %zu bytes: %s", most,
                         path);
    return kdspNoError;
}

/* `path` has passed check_path. Returns an errno value. */
static int dial(int socket, const char *path, int timeout_ms)
{
    struct sockaddr_un address = {.sun_family = AF_UNIX};
    memcpy(address.sun_path, path, strlen(path));
    /* This bounds the wait for a place in the backlog of an rtmd that accepts nobody. */
    struct timeval patience = {timeout_ms / 1000, timeout_ms % 1000 * 1000L};
    setsockopt(socket, SOL_SOCKET, SO_SNDTIMEO, &patience, sizeof patience);

    while (connect(socket, (const struct sockaddr *)&address, sizeof address) < 0)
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
static int fall_back(Daemon *daemon, int timeout_ms, int failure)
{
    const char *named = getenv("RTM_SOCKET");
    const char *system = protocol_system_socket();
    /* After su, the runtime folder may still be that of the other user. */
    if ((named && *named) || !(is_absent(failure) || failure == EACCES) || check_path(system))
        return failure;
    int result = dial(daemon->socket, system, timeout_ms);
    if (is_absent(result))
        return failure;
    snprintf(daemon->path, sizeof daemon->path, "%s", system);
    return result;
}

/* Anyone could have put a socket in /tmp, and would then hear all that we play. Only root
 * can decide who listens on the system's. */
static DSPError check_peer(const Daemon *daemon)
{
    struct ucred peer;
    socklen_t size = sizeof peer;
    if (getsockopt(daemon->socket, SOL_SOCKET, SO_PEERCRED, &peer, &size) < 0)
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

DSPError daemon_connect(Daemon *daemon, const char *path, int timeout_ms)
{
    if (path)
        snprintf(daemon->path, sizeof daemon->path, "%s", path);
    else
        protocol_default_socket(daemon->path, sizeof daemon->path);
    DSPError error = check_path(daemon->path);
    if (error)
        return error;
    daemon->socket = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0);
    if (daemon->socket < 0)
        return error_set(kdspSystemError, "cannot make a socket: %m");
    int failure = dial(daemon->socket, daemon->path, timeout_ms);
    if (failure && !path)
        failure = fall_back(daemon, timeout_ms, failure);
    error = failure ? explain(daemon->path, failure) : check_peer(daemon);
    if (error)
        close(daemon->socket);
    return error;
}

int daemon_knock(const Daemon *daemon)
{
    if (daemon->child)
        return -1;
    int knock = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
    if (knock < 0 || dial(knock, daemon->path, 0) == 0)
        return knock;
    close(knock);
    return -1;
}

/* ---- As a child ---- */

enum {
    CHILD_SOCKET = 3,
    MOST_OPTIONS = 13,
};

typedef struct CommandLine {
    const char *words[2 * MOST_OPTIONS + 2];
    size_t count;
    char numbers[MOST_OPTIONS][24];
} CommandLine;

static void add_text(CommandLine *line, const char *option, const char *value)
{
    if (!value)
        return;
    line->words[line->count++] = option;
    line->words[line->count++] = value;
}

static void add_number(CommandLine *line, const char *option, size_t value)
{
    char *text = line->numbers[line->count / 2];
    snprintf(text, sizeof *line->numbers, "%zu", value);
    add_text(line, option, value ? text : NULL);
}

static void compose(CommandLine *line, const char *program, const DSPPrivateOptions *options)
{
    *line = (CommandLine){.words = {program}, .count = 1};
    add_number(line, "--private", CHILD_SOCKET);
    add_text(line, "--clock", options->realtime ? "realtime" : "stepped");
    add_text(line, "--output", options->output ? options->output : "null");
    add_text(line, "--input", options->input);
    add_number(line, "--rate", options->rate);
    add_number(line, "--frame", options->frame);
    add_number(line, "--channels", options->channels);
    add_number(line, "--dsps", options->dsps);
    add_number(line, "--cache", options->cache);
    add_text(line, "--socket", options->socket);
    add_text(line, "--state-dir", options->state_dir);
    if (options->no_admission)
        line->words[line->count++] = "--no-admission";
}

static void find_program(char path[PATH_MAX])
{
    static const char in_this_library = 0;
    const char *chosen = secure_getenv("RTM_DAEMON");
    Dl_info self;
    if (chosen && *chosen)
        snprintf(path, PATH_MAX, "%s", chosen);
    else if (!dladdr(&in_this_library, &self) ||
             !locate_part(self.dli_fname, RTM_LIB_DIR, "../daemon/rtmd", RTM_BIN_DIR "/rtmd", path))
        snprintf(path, PATH_MAX, "rtmd");
}

/* The child must not read the application's input, or hold its pipes open. */
static int plan_files(posix_spawn_file_actions_t *files, int socket)
{
    int error = posix_spawn_file_actions_adddup2(files, socket, CHILD_SOCKET);
    if (!error)
        error = posix_spawn_file_actions_addopen(files, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
    if (!error)
        error = posix_spawn_file_actions_addopen(files, STDOUT_FILENO, "/dev/null", O_WRONLY, 0);
#ifdef HAVE_SPAWN_CLOSEFROM
    if (!error)
        error = posix_spawn_file_actions_addclosefrom_np(files, CHILD_SOCKET + 1);
#endif
    return error;
}

/* In a group of its own the child does not get the terminal's Ctrl-C, so the application can
 * finish with it in good order. */
static void plan_signals(posix_spawnattr_t *attributes)
{
    sigset_t signals;
    sigemptyset(&signals);
    posix_spawnattr_setsigmask(attributes, &signals);
    sigfillset(&signals);
    posix_spawnattr_setsigdefault(attributes, &signals);
    posix_spawnattr_setflags(attributes, POSIX_SPAWN_SETPGROUP | POSIX_SPAWN_SETSIGMASK |
                                             POSIX_SPAWN_SETSIGDEF);
}

/* Returns an errno value. */
static int launch(Daemon *daemon, const DSPPrivateOptions *options, int socket)
{
    CommandLine line;
    compose(&line, daemon->path, options);
    posix_spawnattr_t attributes;
    posix_spawn_file_actions_t files;
    posix_spawnattr_init(&attributes);
    posix_spawn_file_actions_init(&files);
    plan_signals(&attributes);
    int error = plan_files(&files, socket);
    if (!error)
        error = posix_spawnp(&daemon->child, daemon->path, &files, &attributes,
                             (char *const *)line.words, environ);
    posix_spawn_file_actions_destroy(&files);
    posix_spawnattr_destroy(&attributes);
    return error;
}

DSPError daemon_spawn(Daemon *daemon, const DSPPrivateOptions *options)
{
    find_program(daemon->path);
    int pair[2];
    if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, pair) < 0)
        return error_set(kdspSystemError, "cannot make a socket: %m");
    int error = launch(daemon, options, pair[1]);
    close(pair[1]);
    if (error) {
        close(pair[0]);
        errno = error;
        return error_set(kdspNoDaemon, "cannot run %s: %m; set RTM_DAEMON to the path of rtmd",
                         daemon->path);
    }
    daemon->socket = pair[0];
    return kdspNoError;
}

void daemon_reap(const Daemon *daemon)
{
    while (daemon->child && waitpid(daemon->child, NULL, 0) < 0 && errno == EINTR)
        continue;
}
