/* Stereo tones that peak at a half, and ways to judge what has become of them. */
#pragma once

#include "support/clip.h"

Clip tone_of(int rate, double hz, size_t length);

/* The most by which a sample strays from the course of its neighbours, of full scale. */
double tone_worst_break(const Clip *clip, double hz, size_t first, size_t last);

/* From the rising zero crossings. */
double tone_frequency(const Clip *clip, size_t first, size_t last);

/* From `first` on it must be at a quarter of the clip's rate, with THD+N under -130 dB. */
void assert_tone_pure(const Clip *clip, size_t first);
