/* A child process whose output is collected. A wait that takes over a minute kills the child and
 * fails the test, and no child outlives the test program. */
#pragma once

#include <stddef.h>
#include <sys/types.h>

#define ARGV(...) ((const char *const[]){__VA_ARGS__, NULL})

typedef struct Capture {
    int descriptor; /* -1 once it has ended */
    char *text;     /* always terminated */
    size_t size;
} Capture;

typedef struct Process {
    pid_t pid; /* 0 once it has ended */
    int input; /* the pipe to its standard input */
    Capture out, err;
} Process;

/* `argv[0]` is looked up on $PATH unless it has a slash. The environment is the caller's. */
void process_start(Process *process, const char *const argv[]);

/* Writes to its standard input. */
void process_feed(Process *process, const void *data, size_t bytes);

/* Waits until `text` has appeared on its standard output or error. */
void process_await(Process *process, const char *text);

/* Stops it, and waits until it has stopped. SIGCONT lets it go on. */
void process_pause(Process *process);

/* Closes its input, waits for it to end, and gives its exit status, or 128 plus the signal. */
int process_finish(Process *process);

/* The same, after sending it a signal. */
int process_stop(Process *process, int signal_number);

/* Starts and finishes it. */
int process_run(Process *process, const char *const argv[]);

/* Frees what was collected, and kills it if it still runs. A zeroed Process is allowed. */
void process_free(Process *process);
