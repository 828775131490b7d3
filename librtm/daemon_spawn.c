#include "daemon.h"

#include "last_error.h"

#include <wire/locate.h>

#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <spawn.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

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
        error = posix_spawnp(&daemon->pid, daemon->path, &files, &attributes,
                             (char *const *)line.words, environ);
    posix_spawn_file_actions_destroy(&files);
    posix_spawnattr_destroy(&attributes);
    return error;
}

DSPError daemon_spawn(Daemon *daemon, const DSPPrivateOptions *options, int *connected)
{
    *daemon = (Daemon){.child = true};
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
    *connected = pair[0];
    return kdspNoError;
}

void daemon_reap(const Daemon *daemon)
{
    while (daemon->child && waitpid(daemon->pid, NULL, 0) < 0 && errno == EINTR)
        continue;
}
