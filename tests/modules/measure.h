/* What the tests of modules ask of circuits and signals. */
#pragma once

#include "support/circuit.h"

#define assert_near(VALUE, EXPECTED, MARGIN) \
    assert_below(fabs((double)(VALUE) - (EXPECTED)), MARGIN)

/* It lasts until the next call. */
__attribute__((format(printf, 1, 2))) const char *formatted(const char *format, ...);

/* Opens a circuit, runs it and closes it. A generator makes `length` samples. */
#define render(USE, JSON, INPUT, ...) measure_render(USE, JSON, INPUT, (CircuitShape){__VA_ARGS__})
#define generate(USE, JSON, LENGTH, ...) render(USE, JSON, ((Signal){0, LENGTH, NULL}), __VA_ARGS__)
Signal measure_render(const char *use, const char *parameters, Signal input, CircuitShape shape);

void measure_restart(const Circuit *circuit);

/* Opens a circuit whose task has a shared section, which must be mapped before the task starts. */
Circuit measure_open_shared(const char *use, const char *parameters, CircuitShape shape,
                            const char *shared, void **data);

/* The module will not load, and says so with that text. */
void assert_load_refused(DSPDevice *device, const char *use, const char *parameters,
                         const char *text);

/* The output is the same, bit for bit, in frames of 16, 241 and 8192, and again after a restart. */
void assert_repeatable(const char *use, const char *parameters);

/* The changes leave no click in a 200 Hz tone at -12 dBFS, whether far apart or close together. */
void assert_no_click(const char *use, const char *parameters, const char *const *changes,
                     size_t count);

Signal signal_channel(Signal signal, size_t channel);
double signal_rms(Signal mono);
double signal_correlation(Signal a, Signal b);

/* The mean power at a frequency, in cycles a sample, of Hann-windowed blocks of that size. White
 * noise gives its variance. */
double signal_density(Signal mono, double cycles, size_t block);
