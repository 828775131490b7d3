/* From a band, as the user gives it, to the coefficients of one section. */
#ifndef EQ_BAND_H
#define EQ_BAND_H

#include <stdint.h>

typedef enum BandType {
    BAND_PEAK,
    BAND_LOWSHELF,
    BAND_HIGHSHELF,
    BAND_LOWPASS,
    BAND_HIGHPASS,
    BAND_BANDPASS,
    BAND_NOTCH,
    BAND_ALLPASS,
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

/* The band must lie below half the rate. */
Coefficients band_design(const Band *band, double rate);

/* Samples in which the section's ringing falls by 120 dB. */
double band_tail(const Coefficients *section);

#endif
