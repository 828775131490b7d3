/* From the shape of a band to the coefficients of one section. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#define BAND_MAX_Q 1000

typedef enum BandType {
    BAND_PEAK,
    BAND_LOWSHELF,
    BAND_HIGHSHELF,
    BAND_LOWPASS,
    BAND_HIGHPASS,
    BAND_BANDPASS,
    BAND_NOTCH,
    BAND_ALLPASS,
    BAND_LOWPASS1, /* from here on, none has a Q */
    BAND_HIGHPASS1,
    BAND_LOWSHELF1,
    BAND_HIGHSHELF1,
    BAND_ALLPASS1,
    BAND_GAIN,
    BAND_RAW, /* given as coefficients, so there is nothing to design */
    BAND_TYPES,
} BandType;

typedef struct Band {
    int32_t type; /* BandType */
    double freq, q, db;
} Band;

/* (b0 + b1/z + b2/z²) / (1 + a1/z + a2/z²). A first-order section has b2 = a2 = 0. */
typedef struct Coefficients {
    double b0, b1, b2, a1, a2;
} Coefficients;

/* The name of each type, then NULL. */
extern const char *const band_type_names[BAND_TYPES + 1];

/* Any but a gain band must lie below half the rate. */
Coefficients band_design(const Band *band, double rate);

/* The Q that makes a band this many octaves wide. It falls to 0 towards half the rate. */
double band_q_of_width(double octaves, double freq, double rate);

/* The Q of a shelf with the slope S, which must be below band_steepest_slope. */
double band_q_of_slope(double slope, double db);
double band_steepest_slope(double db);

/* False too for poles that only rounding keeps off the unit circle. */
bool band_is_stable(const Coefficients *section);

/* Samples in which the section's ringing falls by 120 dB. */
double band_tail(const Coefficients *section);
