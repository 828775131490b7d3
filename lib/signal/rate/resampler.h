/* A rate converter for interleaved float32, which gives the bits that the `resample` module gives.
 * Counts are samples of each channel. Only making and freeing one allocates. */
#pragma once

#include <stddef.h>
#include <stdint.h>

typedef struct Resampler Resampler;

/* The most samples at the rate `other` that `count` at `rate` can last, with any drift. */
size_t resampler_count_at(size_t count, double rate, double other);

/* One call moves at most `most_inputs` and `most_outputs`, of which one is resampler_count_at the
 * other. NULL if there is no memory, if the rate falls over 1024 times, or if $RTM_ISA is wrong. */
Resampler *resampler_new(double from, double to, uint32_t channels, size_t most_inputs,
                         size_t most_outputs);

/* NULL is allowed. */
void resampler_free(Resampler *resampler);

/* Forgets all past sound, and keeps the drift. */
void resampler_restart(Resampler *resampler);

/* Glides to using its input that much faster. */
void resampler_steer(Resampler *resampler, double ppm);

/* In outputs. */
uint32_t resampler_delay(const Resampler *resampler);

/* The inputs that it holds beyond the moment of its next output. */
double resampler_lead(const Resampler *resampler);

/* Takes `count` inputs, and returns how many outputs they made. */
size_t resampler_push(Resampler *resampler, const float *inputs, size_t count, float *outputs);

/* The other way about: plan some outputs, and then give exactly the inputs that this asks for. */
size_t resampler_plan(Resampler *resampler, size_t outputs);
void resampler_pull(Resampler *resampler, const float *inputs, float *outputs);
