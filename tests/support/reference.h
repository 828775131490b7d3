/* Test signals, measurements, and filters that share no code and no structure with the modules. */
#pragma once

#include "eq/band.h"
#include "rig.h"

#define COUNT(ARRAY) (sizeof(ARRAY) / sizeof *(ARRAY))

/* From one sequence, the same in every run. */
double random_between(double low, double high);

Signal signal_silence(size_t channels, size_t length);
Signal signal_noise(size_t channels, size_t length);
Signal signal_sine(size_t channels, size_t length, double freq, double db);
Signal signal_copy(Signal signal);
void signal_free(Signal signal);
bool signal_same_bits(Signal a, Signal b);

double from_db(double db);
double to_db(double ratio);

/* The bilinear transform of the band's analogue prototype. A raw band has none. */
Coefficients reference_design(const Band *band);

/* Direct form I, in place, from silence. */
void reference_filter(Coefficients section, double *samples, size_t length);

/* How far `output` is from `input` through the bands: the worst sample's error, in dB relative to
 * the expected peak. NaN if the output holds one. */
double reference_error_db(Signal input, Signal output, const Band *bands, size_t count);

/* The highest peak above 4 kHz in the first channel, in dBFS, leaving out the first 100 ms. */
double click_db(Signal signal);
