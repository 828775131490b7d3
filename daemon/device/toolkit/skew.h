/* Notices that playback and capture, which were started in step, have a clock each. On one clock
 * the round trip never changes: what playback has queued, and what capture has waiting. */
#pragma once

#include <stdbool.h>

/* In seconds: how far one clock can seem to be from itself. USB moves each side's samples a
 * millisecond at a time. */
#define SKEW_TOLERANCE 0.002

/* Times are in seconds. Give it its window, and zero the rest. */
typedef struct Skew {
    double window; /* long enough for both sides to have moved several times */
    double elapsed, window_elapsed;
    double least; /* of the readings in this window: a late or stale one is too high */
    double first; /* the same, of the first window */
    double drift; /* once they are apart, the share by which capture is faster */
} Skew;

/* [clock] Takes a reading of the round trip, `interval` after the last. True if they are apart. */
bool skew_notices(Skew *skew, double round_trip, double interval);
