#include "child.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <unistd.h>

enum {
    MOST_INHERITED = 6
};

bool executable_hold(Executable *executable, Problem *problem)
{
    int opened = open(executable->path, O_PATH | O_CLOEXEC);
    /* A child's own descriptors are put in place before it is started. */
    int file = opened < 0 ? -1 : fcntl(opened, F_DUPFD_CLOEXEC, MOST_INHERITED);
    if (file < 0)
        problem_set(problem, kdspSystemError, "cannot open %s: %s", executable->path,
                    strerror(errno));
    else
        snprintf(executable->held, sizeof executable->held, "/proc/self/fd/%d", file);
    if (opened >= 0)
        close(opened);
    return file >= 0;
}

static void on_closed(uv_handle_t *handle)
{
    free(handle->data);
}

static void on_exited(uv_process_t *process, int64_t status, int signal)
{
    Child *child = process->data;
    child->exited = true;
    child->status = (int)status;
    child->signal = signal;
    if (child->on_change)
        child->on_change(child->context);
    else
        uv_close((uv_handle_t *)process, on_closed);
}

static uv_stdio_container_t inherit(int file)
{
    return (uv_stdio_container_t){file < 0 ? UV_IGNORE : UV_INHERIT_FD, .data.fd = file};
}

static int spawn(uv_loop_t *loop, Child *child, const ChildConfig *config, int socket)
{
    const Executable *program = config->program;
    char *arguments[] = {(char *)program->path, (char *)config->arguments[0],
                         (char *)config->arguments[1], (char *)config->arguments[2], NULL};
    /* What a module prints goes where rtmd's own errors do. */
    uv_stdio_container_t files[MOST_INHERITED] = {
        inherit(-1),     inherit(STDERR_FILENO),  inherit(STDERR_FILENO),
        inherit(socket), inherit(config->shared), inherit(config->events)};
    uv_process_options_t options = {.exit_cb = on_exited,
                                    .file = *program->held ? program->held : program->path,
                                    .args = arguments,
                                    .stdio = files,
                                    .stdio_count = MOST_INHERITED - (config->events < 0)};
    child->process.data = child;
    return uv_spawn(loop, &child->process, &options);
}

static Child *refuse(const ChildConfig *config, int error, Problem *problem)
{
    problem_set(problem, kdspSystemError, "cannot start %s: %s", config->program->path,
                strerror(error));
    return NULL;
}

Child *child_start(uv_loop_t *loop, const ChildConfig *config, Problem *problem)
{
    int sockets[2];
    Child *child = calloc(1, sizeof *child);
    if (!child || socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, sockets) != 0) {
        int error = errno;
        free(child);
        return refuse(config, error, problem);
    }
    int result = spawn(loop, child, config, sockets[1]);
    close(sockets[1]);
    child->exited = result != 0;
    child->channel = channel_open(loop, sockets[0], config->on_change, config->context);
    if (result != 0 || !child->channel) {
        child_free(child);
        return refuse(config, result ? -result : ENOMEM, problem);
    }
    child->on_change = config->on_change;
    child->context = config->context;
    return child;
}

void child_kill(Child *child)
{
    if (!child->exited)
        uv_process_kill(&child->process, SIGKILL);
}

void child_free(Child *child)
{
    if (!child)
        return;
    child->on_change = NULL;
    child_kill(child);
    channel_close(child->channel);
    if (child->exited)
        uv_close((uv_handle_t *)&child->process, on_closed);
}

void child_describe_end(const Child *child, char *text, size_t size)
{
    if (child->signal)
        snprintf(text, size, "it %s (%s)",
                 child->signal == SIGKILL || child->signal == SIGTERM ? "was killed" : "crashed",
                 strsignal(child->signal));
    else
        snprintf(text, size, "it exited with status %d", child->status);
}
