/* The instances of one plugin that make up one module. */
#pragma once

#include "plugin.h"

#include <signal/kernels/ramp.h>

/* What only running the plugin can tell. */
typedef struct Findings {
    double copy_ns; /* in a frame */
    uint32_t latency;
} Findings;

typedef struct Instances {
    Plugin *plugin;
    uint32_t copies;
    void *handles[kdspMaxChannels];
    const float *first_controls;
    Findings first_findings;
    /* One of each for every port. All copies share their controls. */
    float *values;
    Ramp *ramps;
} Instances;

/* Planar audio, with `stride` samples from one channel to the next. */
typedef struct PluginAudio {
    float *in, *out;
    size_t in_stride, out_stride;
} PluginAudio;

/* [service] Opens and activates `copies` instances with these controls. `instances` starts as
 * zeros, and must be closed either way. */
bool instances_open(Instances *instances, DSPSetup *setup, uint32_t copies, const float *controls);
void instances_close(void *instance);

/* [service] Runs instances of its own on noise. */
bool trial_find(DSPSetup *setup, const float *controls, Findings *findings);

/* [run] The hook of a module whose instance is an Instances. */
void instances_run(DSPFrame *frame);

/* [run] With `gliding`, the controls follow their ramps, in short blocks. */
void instances_process(Instances *instances, PluginAudio audio, size_t length, bool gliding);
