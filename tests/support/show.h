/* An example program at work on a daemon of the test's own, whose clock the test steps. */
#pragma once

#include "tools.h"

enum {
    SHOW_RATE = 48000
};

typedef struct Show {
    Process daemon, program;
    DSPDevice *device;
    DSPTask *task; /* the program's */
} Show;

/* Returns once the program's task is active. `input` is the daemon's, in stereo. */
void show_start(Show *show, const char *input, const char *task, const char *const argv[]);

void show_step(Show *show, double seconds);

/* Waits until the FIFO on the module's `in` holds that many bytes. */
void show_await_bytes(Show *show, const char *module, size_t bytes);

/* Stops the daemon, and gives what it played, which must be the same on both channels. */
Signal show_end(Show *show);
