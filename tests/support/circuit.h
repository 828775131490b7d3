/* One module on the real engine, with the stepped clock. Use it in an api_test. */
#pragma once

#include "fixture.h"
#include "suite.h"

/* Zeros mean 48 kHz, frames of 240, and one channel. */
typedef struct CircuitShape {
    uint32_t rate, frame, channels;
} CircuitShape;

typedef struct Circuit {
    DSPDevice *device;
    DSPTask *task;
    DSPModule *module;
    DSPFIFO *in, *out; /* on the sections of those names; NULL where it has none */
    size_t frame, out_channels;
} Circuit;

/* Starts a daemon, and the module on it with these parameters in JSON, or NULL. */
#define circuit_open(USE, JSON, ...) circuit_start(USE, JSON, (CircuitShape){__VA_ARGS__})
Circuit circuit_start(const char *use, const char *parameters, CircuitShape shape);
void circuit_close(Circuit *circuit);

/* Runs the frames that cover `input`, padded with silence, and gives as many samples of output. A
 * generator takes only the length from it. */
Signal circuit_run(Circuit *circuit, Signal input);

/* The same for a whole number of frames, setting each of `count` JSON texts in turn, evenly spread
 * and the first after a share has played. */
Signal circuit_run_changing(Circuit *circuit, Signal input, const char *const *changes,
                            size_t count);
