#include "process.h"

#include "test.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <stdbool.h>
#include <stdio.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

enum {
    PATIENCE_SECONDS = 60,
    READ_SIZE = 65536,
};

static void pipe_make(int ends[2])
{
    if (pipe2(ends, O_CLOEXEC) != 0)
        fail_test("cannot make a pipe: %s", strerror(errno));
}

static _Noreturn void child_become(const char *const argv[], int in, int out, int err)
{
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    /* A test runner may have been started with these ignored, which a child would inherit. */
    signal(SIGINT, SIG_DFL);
    signal(SIGPIPE, SIG_DFL);
    dup2(in, STDIN_FILENO);
    dup2(out, STDOUT_FILENO);
    dup2(err, STDERR_FILENO);
    execvp(argv[0], (char *const *)argv);
    fprintf(stderr, "cannot run %s: %s\n", argv[0], strerror(errno));
    _exit(127);
}

void process_start(Process *process, const char *const argv[])
{
    int in[2];
    int out[2];
    int err[2];
    pipe_make(in);
    pipe_make(out);
    pipe_make(err);
    pid_t pid = fork();
    if (pid < 0)
        fail_test("cannot fork: %s", strerror(errno));
    if (pid == 0)
        child_become(argv, in[0], out[1], err[1]);
    close(in[0]);
    close(out[1]);
    close(err[1]);
    *process = (Process){pid, in[1], {out[0], calloc(1, 1), 0}, {err[0], calloc(1, 1), 0}};
}

void process_feed(Process *process, const void *data, size_t bytes)
{
    signal(SIGPIPE, SIG_IGN);
    assert_int_equal(write(process->input, data, bytes), bytes);
}

static void descriptor_close(int *descriptor)
{
    if (*descriptor >= 0)
        close(*descriptor);
    *descriptor = -1;
}

static void capture_read(Capture *capture)
{
    char *text = realloc(capture->text, capture->size + READ_SIZE + 1);
    if (!text)
        fail_test("out of memory");
    ssize_t got = read(capture->descriptor, text + capture->size, READ_SIZE);
    if (got > 0)
        capture->size += (size_t)got;
    else
        descriptor_close(&capture->descriptor);
    text[capture->size] = '\0';
    capture->text = text;
}

static time_t clock_seconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return now.tv_sec;
}

/* Waits for more output. False when there can be no more. */
static bool process_collect(Process *process, time_t deadline)
{
    if (process->out.descriptor < 0 && process->err.descriptor < 0)
        return false;
    if (clock_seconds() > deadline) {
        kill(process->pid, SIGKILL);
        fail_test("process %d is stuck; it said: %s", process->pid, process->err.text);
    }
    struct pollfd ends[] = {{process->out.descriptor, POLLIN, 0},
                            {process->err.descriptor, POLLIN, 0}};
    poll(ends, 2, 1000);
    if (ends[0].revents)
        capture_read(&process->out);
    if (ends[1].revents)
        capture_read(&process->err);
    return true;
}

void process_await(Process *process, const char *text)
{
    time_t deadline = clock_seconds() + PATIENCE_SECONDS;
    while (!strstr(process->out.text, text) && !strstr(process->err.text, text))
        if (!process_collect(process, deadline))
            fail_test("the process ended without \"%s\"; it said: %s", text, process->err.text);
}

void process_pause(Process *process)
{
    assert_true(process->pid > 0);
    kill(process->pid, SIGSTOP);
    assert_int_equal(waitpid(process->pid, NULL, WUNTRACED), process->pid);
}

int process_finish(Process *process)
{
    assert_true(process->pid > 0);
    descriptor_close(&process->input);
    time_t deadline = clock_seconds() + PATIENCE_SECONDS;
    while (process_collect(process, deadline))
        continue;
    int status = 0;
    assert_int_equal(waitpid(process->pid, &status, 0), process->pid);
    process->pid = 0;
    return WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
}

int process_stop(Process *process, int signal_number)
{
    assert_true(process->pid > 0);
    kill(process->pid, signal_number);
    return process_finish(process);
}

int process_run(Process *process, const char *const argv[])
{
    process_start(process, argv);
    return process_finish(process);
}

void process_free(Process *process)
{
    if (process->pid > 0) {
        kill(process->pid, SIGKILL);
        waitpid(process->pid, NULL, 0);
        descriptor_close(&process->input);
        descriptor_close(&process->out.descriptor);
        descriptor_close(&process->err.descriptor);
    }
    free(process->out.text);
    free(process->err.text);
    *process = (Process){0};
}
