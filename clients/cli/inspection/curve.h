/* A task's frequency response, thinned to the points that a drawing needs. */
#pragma once

#include "impulse.h"

typedef struct Point {
    double hz, db, degrees;
    double turn;  /* degrees that the phase has moved since the point before, without wrapping */
    bool blurred; /* the phase turns too fast here for the points to follow it */
} Point;

typedef struct Curve {
    uint64_t channels; /* a bit for each output that has this response */
    Point *points;     /* rising; none if the channels are silent */
    size_t count;
} Curve;

typedef struct Curves {
    Curve items[kdspMaxChannels];
    size_t count;
} Curves;

/* `curves` starts zeroed. The analyser's latency is removed from the phase. */
void curves_trace(Curves *curves, const Take *response, const Analyser *analyser);

void curves_free(Curves *curves);
