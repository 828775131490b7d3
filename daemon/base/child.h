/* A child process: an rtm-dsp, or a watcher of a sound server. */
#pragma once

#include "channel.h"

#include <wire/problem.h>

#include <limits.h>

typedef struct Child {
    uv_process_t process;
    Channel *channel; /* to its INHERITED_SOCKET_FD */
    bool exited;
    int status, signal;
    void (*on_change)(void *context);
    void *context;
} Child;

typedef struct Executable {
    char path[PATH_MAX];
    char held[32]; /* if not empty, the name that it is started by */
} Executable;

/* From now on it is the file that `path` has at present, even once an upgrade has replaced that. */
bool executable_hold(Executable *executable, Problem *problem);

typedef struct ChildConfig {
    const Executable *program;
    const char *arguments[3]; /* any unused are NULL */
    int shared, events;       /* its next two descriptors; `events` may be -1 */
    /* Called when it has written something, and when it has exited. */
    void (*on_change)(void *context);
    void *context;
} ChildConfig;

Child *child_start(uv_loop_t *loop, const ChildConfig *config, Problem *problem);
void child_kill(Child *child);

/* Kills it if need be, and frees it when it has gone. `on_change` is not called again. */
void child_free(Child *child);

/* How it ended, as in "it crashed (Segmentation fault)". */
void child_describe_end(const Child *child, char *text, size_t size);
