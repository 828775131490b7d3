/* A task file, and a private daemon with a stepped clock to try it on. */
#ifndef RTM_CLI_RIG_H
#define RTM_CLI_RIG_H

#include "command.h"

/* The options of a command that has a rig. */
enum {
    RIG_RATE,
    RIG_FRAME,
    RIG_CHANNELS,
    RIG_OPTION_COUNT,
};

#define RIG_OPTIONS                                                             \
    [RIG_RATE] = {"--rate", "HZ", "By default the running daemon's, or 48000"}, \
    [RIG_FRAME] = {"--frame", "N", "Samples in a frame; the daemon's, or 240"}, \
    [RIG_CHANNELS] = {"--channels", "N", "Of the device; the daemon's, or 2"}

typedef struct Rig {
    DSPTaskFile *file;
    DSPTaskFileInfo task;
    DSPDevice *device;  /* it refuses no task for its cost */
    DSPDeviceInfo gear; /* from before any task was added */
    uint32_t live_dsps; /* of the running daemon, or 0; the rig's own device has one */
} Rig;

/* The task is the first operand. */
Status rig_open(Rig *rig, const Arguments *arguments);

/* A zeroed Rig is allowed. */
void rig_close(Rig *rig);

/* Whether the task is at a point where `out` goes nowhere. */
bool rig_only_listens(const Rig *rig);

#endif
