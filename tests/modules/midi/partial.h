/* Measuring one sine wave among others. */
#pragma once

#include "support/circuit.h"

/* In equal temperament, with A at 440 Hz. */
double key_hz(double key);

/* The peak level of the part at `cycles` a sample, under a window whose leakage is 92 dB down from
 * four cycles of the whole length away. */
double partial_level(const float *samples, size_t length, double cycles);
