/* The Fourier transform of an impulse response, in bins so close that no peak lies between two. */
#pragma once

#include "impulse.h"

#include <complex.h>

enum {
    LOWEST_HZ = 10,
};

typedef struct Spectrum {
    size_t size;
    double spacing;     /* Hz */
    size_t first, last; /* the bins from LOWEST_HZ to half the rate */
    double complex *bins, *turns;
} Spectrum;

/* Makes room for any channel of `response`. */
Spectrum spectrum_open(const Take *response, uint32_t rate);
void spectrum_close(Spectrum *spectrum);

/* Transforms one channel, as if it had come `latency` samples sooner. */
void spectrum_fill(Spectrum *spectrum, const Take *response, uint32_t channel, size_t latency);

typedef struct Extremes {
    size_t lowest, highest;
} Extremes;

/* The bins of least and greatest magnitude, from `first` to `last` inclusive. */
Extremes spectrum_extremes(const Spectrum *spectrum, size_t first, size_t last);

double spectrum_db(const Spectrum *spectrum, size_t bin);

/* Silence is -300 dB. */
double decibels(double gain);
