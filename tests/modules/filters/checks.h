/* What is asked of every filter and every dynamics module. */
#pragma once

#include "support/circuit.h"

#include <complex.h>

/* The text of a JSON object, from its members written as they stand. */
#define JSON(...) "{" #__VA_ARGS__ "}"

/* A module, its parameters in JSON, and the changes that are made to them in turn. */
typedef struct Script {
    const char *use, *parameters;
    const char *changes[16]; /* ends at the first NULL */
} Script;

/* The changes are spread as in circuit_run_changing. */
Signal script_run(const Script *script, CircuitShape shape, Signal input);

/* Restarts the task with these changes made, if any, and runs it. It saves starting a daemon. */
Signal circuit_run_afresh(Circuit *circuit, const char *changes, Signal input);

void check_no_click(const Script *script);

/* No click, the same bits at any frame, and nothing remembered after a restart. */
void check_changes(const Script *script);

void check_refused(DSPDevice *device, const char *use, const char *parameters, const char *path,
                   const char *cause);

/* Noise whose level leaps about between the two, in each channel separately. */
Signal signal_bursts(size_t channels, size_t length, double low_db, double high_db);
Signal signal_impulse(size_t channels, size_t length);
float *signal_channel(Signal signal, size_t channel);

/* The spectrum of one channel, at a frequency in cycles per sample. */
double complex signal_spectrum(Signal signal, size_t channel, double cycles);

/* Like the signal, and to be freed. */
double *signal_doubles(Signal signal);

/* The worst difference, in dB relative to the expected peak; NaN if there is one. */
double signal_error_db(Signal signal, const double *expected);
