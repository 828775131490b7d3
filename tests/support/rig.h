/* The least host that can run a built module: no daemon, no DSP, one thread. It is strict where
 * that is cheap: buffers and their padding start as NaN, and so does a design that was let go. */
#pragma once

#include <rtm/module.h>

enum {
    RIG_RATE = 48000,
    RIG_MAX_SECTIONS = 4,
    RIG_MAX_KEPT = 4,
};

/* Planar audio. */
typedef struct Signal {
    size_t channels, length;
    float *samples;
} Signal;

typedef struct RigShape {
    size_t channels, frame;
    bool in_place;
} RigShape;

typedef struct Rig {
    DSPSetup setup; /* as the last hook left it */
    DSPFrame frame;
    char refusal[256], refused_parameter[64], warning[256];

    void *library;
    const DSPModuleDescriptor *module;
    void *settings;
    DSPSectionShape shapes[RIG_MAX_SECTIONS];
    DSPSectionTableEntry sections[RIG_MAX_SECTIONS];
    const DSPSectionTableEntry *in, *out;

    struct Allocation *allocations;
    const void *kept[RIG_MAX_KEPT];
    size_t kept_count;
} Rig;

/* `path` is below the build folder. Parameters start at their defaults. If the module refuses its
 * set-up, `refusal` says why and the rig can only be closed. */
Rig *rig_open(const char *path, RigShape shape);
Rig *rig_open_shard(const char *path, RigShape shape, size_t first_channel, size_t all_channels);
void rig_close(Rig *rig);

/* Changes take effect at the next rig_design. A path or a list must last until then. */
void rig_set(Rig *rig, const char *parameter, double value);
void rig_set_list(Rig *rig, const char *parameter, const void *items, size_t count);
void rig_set_file(Rig *rig, const char *parameter, const char *path);
bool rig_design(Rig *rig);

/* Runs one frame on whatever the sections hold. */
void rig_run(Rig *rig);

/* Replaces samples `start` to `end` of the signal with the module's output for them. */
void rig_process(Rig *rig, Signal signal, size_t start, size_t end);
