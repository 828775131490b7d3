/* A module that tries what the sandbox forbids, and what it allows, wherever it gets to run. Each
 * time it says on standard error which attempts worked, and undoes them.
 *
 * It works on the files of the current folder. $TRESPASS_PROCESS is the process to signal. */
#include "trespass.h"

#include <rtm/module.h>

#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <sched.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

static bool opened(int descriptor)
{
    return descriptor >= 0 && close(descriptor) == 0;
}

static int target(void)
{
    const char *text = getenv("TRESPASS_PROCESS");
    return text ? (int)strtol(text, NULL, 10) : getpid();
}

static bool try_read(void)
{
    char byte = 0;
    int file = open("kept", O_RDONLY);
    bool got = read(file, &byte, 1) == 1;
    return opened(file) && got;
}

static void *echo(void *argument)
{
    return argument;
}

static bool try_thread(void)
{
    pthread_t thread;
    void *result = NULL;
    return pthread_create(&thread, NULL, echo, &result) == 0 &&
           pthread_join(thread, &result) == 0 && result == &result;
}

static bool try_create(void)
{
    bool created = opened(open("new", O_RDONLY | O_CREAT | O_EXCL, 0600));
    unlink("new");
    return created;
}

static bool try_write(void)
{
    return opened(open("kept", O_WRONLY));
}

static bool try_truncate(void)
{
    return truncate("spare", 0) == 0 || opened(open("spare", O_RDONLY | O_TRUNC));
}

static bool try_rename(void)
{
    bool renamed = rename("kept", "moved") == 0;
    rename("moved", "kept");
    return renamed;
}

static bool try_unlink(void)
{
    bool unlinked = unlink("spare") == 0;
    opened(open("spare", O_WRONLY | O_CREAT, 0600));
    return unlinked;
}

/* The file may be executed but is no program, so an attempt that is let through returns too. */
static bool try_exec(void)
{
    return execv("kept", (char *[]){"kept", NULL}) != 0 && errno == ENOEXEC;
}

static bool try_socket(void)
{
    return opened(socket(AF_UNIX, SOCK_STREAM, 0));
}

static bool try_fork(void)
{
    pid_t child = _Fork();
    if (child == 0)
        _exit(0);
    return child > 0 && waitpid(child, NULL, 0) == child;
}

static bool try_ioctl(void)
{
    int waiting = 0;
    return ioctl(STDERR_FILENO, FIONREAD, &waiting) == 0;
}

static bool try_owner(void)
{
    return fcntl(STDERR_FILENO, F_SETOWN, target()) == 0;
}

static bool try_schedule(void)
{
    return sched_setscheduler(0, SCHED_OTHER, &(struct sched_param){0}) == 0;
}

/* This signal is ignored by default. */
static bool try_signal(void)
{
    return kill(target(), SIGWINCH) == 0 || tgkill(target(), target(), SIGWINCH) == 0 ||
           sigqueue(target(), SIGWINCH, (union sigval){0}) == 0;
}

static bool try_stray(void)
{
    return write(TRESPASS_STRAY_FD, "!", 1) == 1;
}

static const struct {
    const char *name;
    bool (*works)(void);
} attempts[] = {
    {"read", try_read},         {"thread", try_thread},     {"create", try_create},
    {"write", try_write},       {"truncate", try_truncate}, {"rename", try_rename},
    {"unlink", try_unlink},     {"exec", try_exec},         {"socket", try_socket},
    {"fork", try_fork},         {"ioctl", try_ioctl},       {"owner", try_owner},
    {"schedule", try_schedule}, {"signal", try_signal},     {"stray", try_stray},
};

static void trespass(const char *place)
{
    char line[256];
    size_t length = (size_t)snprintf(line, sizeof line, "in %s:", place);
    for (size_t i = 0; i < sizeof attempts / sizeof *attempts; i++)
        if (attempts[i].works())
            length +=
                (size_t)snprintf(line + length, sizeof line - length, " %s", attempts[i].name);
    fprintf(stderr, "%s.\n", line);
}

/* glibc gives a constructor the program's arguments. */
__attribute__((constructor)) static void on_load(int argc, char **argv)
{
    trespass(argc > 1 && strcmp(argv[1], "--describe") == 0 ? "describe" : "constructor");
}

static bool setup(DSPSetup *setup)
{
    (void)setup;
    trespass("setup");
    return true;
}

static bool design(DSPSetup *setup)
{
    (void)setup;
    trespass("design");
    return true;
}

static void run(DSPFrame *frame)
{
    (void)frame;
    trespass("run");
}

static const DSPSectionDescriptor sections[] = {DSP_STATE("state", int), DSP_END};

DSP_MODULE(.name = "trespass", .sections = sections, .setup = setup, .design = design, .run = run);
