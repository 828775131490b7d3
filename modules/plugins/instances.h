/* A rack: the instances of one plugin that make up one module. */
#ifndef PLUGINS_RACK_H
#define PLUGINS_RACK_H

#include "plugin.h"

#include <signal/kernels/ramp.h>

/* What only running the plugin can tell. */
typedef struct Findings {
    double copy_ns; /* in a frame */
    uint32_t latency;
} Findings;

typedef struct Rack {
    Plugin *plugin;
    uint32_t copies;
    void *handles[kdspMaxChannels];
    const float *first_controls;
    Findings first_findings;
    /* One of each for every port. All copies share their controls. */
    float *values;
    Ramp *ramps;
} Rack;

/* Planar audio, with `stride` samples from one channel to the next. */
typedef struct RackAudio {
    float *in, *out;
    size_t in_stride, out_stride;
} RackAudio;

/* ---- rack_setup.c ---- */

bool rack_set_up(DSPSetup *setup);
bool rack_design(DSPSetup *setup);
void rack_tear_down(void *instance);

/* [service] Opens and activates `copies` instances with these controls. Close it either way. */
bool rack_open(Rack *rack, DSPSetup *setup, uint32_t copies, const float *controls);
void rack_close(Rack *rack);

/* ---- rack.c ---- */

void rack_run(DSPFrame *frame);

/* [run] With `gliding`, the controls follow their ramps, in short blocks. */
void rack_process(Rack *rack, RackAudio audio, size_t length, bool gliding);

/* ---- trial.c ---- */

/* [service] Runs instances of its own on noise. */
bool trial_find(DSPSetup *setup, const float *controls, Findings *findings);

#endif
