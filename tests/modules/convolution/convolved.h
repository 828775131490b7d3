/* Convolution by its definition, in float64, and the checks that fir and convolver share. A
 * response is a Signal whose channels are its paths. */
#pragma once

#include "support/circuit.h"

#include <complex.h>
#include <sndfile.h>

/* Noise that dies away by 20 dB, with a gain of about 1. */
Signal response_noise(size_t paths, size_t length);

void response_save(const char *name, Signal response, int rate, int format);

/* The gain and phase of the first channel, at a frequency given as a share of the rate. */
double complex response_at(Signal response, double cycles);

/* The worst error in dB, relative to the expected peak, from sample `start` on. Under a long
 * response only some samples are compared, at odd steps. */
double convolved_error_db(Signal input, Signal output, Signal response, size_t start);

/* The response goes through a file, so these need a scratch folder. */
Rig *rig_with_response(const char *module, RigShape shape, Signal response);
void rig_change_response(Rig *rig, Signal response);

/* A copy of the input, as the module changes it up to the last whole frame. */
Signal rig_filter(Rig *rig, Signal input);

/* Each tries responses of about that length. */
void assert_routes_channels(const char *module, size_t taps);
void assert_same_at_frames(const char *module, size_t taps, const size_t *frames, size_t count);
void assert_change_reaches_the_past(const char *module, size_t taps, size_t delay);
void assert_changes_without_a_click(const char *module, size_t taps);
void assert_restart_forgets(const char *module, size_t taps);
