/* Whether a task can pass full scale. An impulse shows where each output's gain is greatest, and a
 * full-scale sine at that frequency shows what really comes out, dynamics and all. */
#pragma once

#include "analyser.h"

typedef struct Peak {
    double db;
    double hz; /* 0 if it is the same at every frequency, or the task makes the sound itself */
    uint32_t channel;
    uint32_t opposed; /* the inputs that were inverted, as for analyser_put */
} Peak;

typedef struct Headroom {
    Peak gain;  /* the largest, for quiet sound */
    Peak own;   /* the loudest that it is with no input */
    Peak level; /* the loudest that it is at all */
} Headroom;

extern const Peak no_peak; /* at minus infinity */

/* Each peak of `headroom` starts as no_peak. */
Status headroom_measure(Headroom *headroom, Analyser *analyser);

bool peak_clips(const Peak *peak);

/* The gain that brings `level` under full scale, in whole tenths of a dB. It belongs before the
 * task, unless `own` clips. */
double headroom_cure_db(const Headroom *headroom);
