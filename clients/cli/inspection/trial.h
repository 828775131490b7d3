/* A task file, and a private daemon with a stepped clock to try it on. */
#pragma once

#include "base/command.h"

/* The options of a command that has a trial. */
enum {
    TRIAL_RATE,
    TRIAL_FRAME,
    TRIAL_CHANNELS,
    TRIAL_OPTION_COUNT,
};

#define TRIAL_OPTIONS                                                             \
    [TRIAL_RATE] = {"--rate", "HZ", "By default the running daemon's, or 48000"}, \
    [TRIAL_FRAME] = {"--frame", "N", "Samples in a frame; the daemon's, or 240"}, \
    [TRIAL_CHANNELS] = {"--channels", "N", "Of the device; the daemon's, or 2"}

typedef struct Trial {
    DSPTaskFile *file;
    DSPTaskFileInfo task;
    DSPDevice *device;  /* it refuses no task for its cost */
    DSPDeviceInfo gear; /* from before any task was added */
    uint32_t live_dsps; /* of the running daemon, or 0; the trial's own device has one */
} Trial;

/* The task is the first operand. */
Status trial_open(Trial *trial, const Arguments *arguments);

/* A zeroed Trial is allowed. */
void trial_close(Trial *trial);

/* Whether the task is at a point where `out` goes nowhere. */
bool trial_only_listens(const Trial *trial);
