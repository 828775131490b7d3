/* A value change dump (IEEE 1364), with a real-valued signal for each channel of some taps. */
#pragma once

#include "document.h"
#include "tap.h"

typedef struct Vcd {
    Document document;
    double rate;
    size_t channels;
    uint64_t position; /* samples of each channel that have been written */
    float *values;     /* the last of those */
} Vcd;

/* The taps are attached, and have one rate. */
Status vcd_open(Vcd *vcd, const char *path, const char *task, const Tap *taps, size_t count);

/* `samples` are interleaved. */
Status vcd_write(Vcd *vcd, const float *samples, size_t length);

Status vcd_finish(Vcd *vcd);

/* Discards one that was not finished. A zeroed Vcd is allowed. */
void vcd_close(Vcd *vcd);
