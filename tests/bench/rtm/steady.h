/* A steady player of numbered frames, and a tap at the end of the list that checks each one. */
#pragma once

#include "pattern.h"
#include "scene.h"

typedef struct Steady {
    Actor player, tap;
    uint32_t written;
    Tally tally;
} Steady;

/* The player is fed inverted frames and inverts them, so they are exact only while it keeps its
 * parameters. */
Steady steady_start(DSPDevice *device);

/* Feeds and listens for the time that `frames` take. */
void steady_play(Steady *steady, int frames);

/* Plays for a moment, and returns when frame 0 would have come had none been missing since. The
 * result grows by a frame's time for each frame that is not run. */
int64_t steady_origin_ns(Steady *steady);

/* The same, as the number of frames that were not run since `origin_ns` was taken. */
uint32_t steady_missing(Steady *steady, int64_t origin_ns);
