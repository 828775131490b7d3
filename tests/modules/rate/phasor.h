/* A tone in two interleaved channels, a cosine and a sine, so that every sample shows its level and
 * its phase. Frequencies are in cycles a sample. */
#pragma once

#include <stddef.h>

#define PHASOR_LEVEL 0.9

void phasor_fill(float *samples, size_t length, double frequency);

/* The power of the difference from a phasor whose phase is 0 at sample `origin`, in dB of that. */
double phasor_error_db(const float *samples, size_t length, double frequency, double origin);

/* THD+N: the same for the phasor near `frequency` that fits best, with any level and phase, and a
 * frequency that may change at a steady pace. */
double phasor_noise_db(const float *samples, size_t length, double frequency);

/* The power, in dB of a phasor's. */
double phasor_power_db(const float *samples, size_t length);
