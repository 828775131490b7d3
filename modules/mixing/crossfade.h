/* Plays a module's newest design, and fades to it from the one before over 20 ms. A design that
 * arrives during a fade waits for the end of it, so no more than two ever sound at once. */
#pragma once

#include "common/sections.h"

#include <signal/kernels/ramp.h>

/* The first member of each design. */
typedef struct Scene {
    /* Writes that span of one channel of this frame's output, from out[0] on. */
    void (*render)(const struct Scene *scene, const DSPFrame *frame, size_t channel, Span span,
                   float *out);
    double cost_ns; /* to render a frame of every channel */
} Scene;

typedef struct Crossfade {
    const Scene *from, *to;
    Ramp ramp;
    _Atomic double playing_ns; /* the cost of the dearer of the two */
} Crossfade;

/* [service] Makes `scene` the design, and declares the cost of a fade to it. */
void crossfade_offer(const Crossfade *fade, DSPSetup *setup, Scene *scene);

/* [run] Fills the output. */
void crossfade_play(Crossfade *fade, DSPFrame *frame);
