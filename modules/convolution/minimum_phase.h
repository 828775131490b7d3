/* Designs the minimum-phase FIR that has given gains. All of it is [service]. */
#ifndef CONVOLUTION_MINIMUM_PHASE_H
#define CONVOLUTION_MINIMUM_PHASE_H

#include "response.h"

/* Gains in decibels, at `steps` + 1 even places from 0 to half the rate. */
typedef struct Gains {
    const float *db;
    size_t steps;         /* a power of two */
    size_t first_checked; /* the fit is judged from this place up */
} Gains;

typedef struct Misfit {
    double db;
    size_t place;
} Misfit;

/* Gives the shortest response that is within `tolerance_db`, or else one of `steps` / 2 taps, and
 * says where it fits worst. False if memory ran out. */
bool minimum_phase_design(Gains gains, double tolerance_db, Response *response, Misfit *misfit);

#endif
