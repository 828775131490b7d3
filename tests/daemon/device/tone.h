/* A tone in two channels, a cosine and a sine, so that every sample shows its level and phase. */
#pragma once

#include <stddef.h>

typedef struct ToneFit {
    double frequency; /* cycles a sample */
    double level;
    double noise_db; /* THD+N: all that is not the steady tone which fits best */
} ToneFit;

void tone_fill(float *samples, size_t first, size_t count, double frequency);

/* In cycles, from -0.5 to 0.5. */
double tone_phase(const float *sample);

ToneFit tone_fit(const float *samples, size_t count);
