/* A converter between two FIFOs, on the real engine. Samples are interleaved. */
#pragma once

#include "phasor.h"
#include "support/circuit.h"

typedef enum Direction {
    PLAYING,   /* resample, on a device at `to` */
    RECORDING, /* resample_to, on a device at `from` */
} Direction;

/* Zeros mean frames of 240, and two channels. */
typedef struct BedShape {
    Direction direction;
    uint32_t frame, channels;
    bool trim;
    double from, to, ppm;
} BedShape;

typedef struct Bed {
    BedShape shape;
    Circuit circuit;
    size_t delay; /* as it is declared */
} Bed;

#define bed_open(...) bed_start((BedShape){__VA_ARGS__})
Bed bed_start(BedShape shape);
void bed_close(Bed *bed);

/* Drops what is in the FIFOs, restarts the task, and queues `length` samples of a phasor. */
void bed_start_tone(Bed *bed, double hz, size_t length);

/* Runs frames until `length` samples have come out, and takes them. */
void bed_take(Bed *bed, float *samples, size_t length);

/* What `length` samples of a phasor come out as, once the filter is full. The first of them is
 * output number `2 * delay`. They last until the next call. */
const float *bed_convert_tone(Bed *bed, double hz, size_t length);
