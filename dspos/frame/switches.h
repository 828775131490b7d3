/* A module's bypass and mute. It runs all the same, and its output is faded afterwards. */
#pragma once

#include "engine.h"

/* A gain that follows 0 or 1 through three one-pole filters. */
typedef struct Glide {
    double stages[3];
} Glide;

struct Switches {
    SwitchShape shape;
    bool bypass, mute;
    Glide wet, dry;
    uint32_t primed; /* samples that the line has been given, up to its length */
    LagLine *line;   /* delays the input by the module's latency */
    float *input;    /* a frame of that */
    float *before;   /* what a summing module's output held */
};

/* Around the module's run. The first returns false if there is nothing to do. */
bool switches_before_run(Switches *switches, const DSPFrame *frame);
void switches_after_run(Switches *switches, const DSPFrame *frame);
