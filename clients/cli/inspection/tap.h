/* One probed wire, as an unbroken run of frames in which those that were dropped keep their place.
 */
#pragma once

#include "common/terminal/report.h"

typedef struct Tap {
    char wire[2 * kdspNameSize];
    uint32_t first, count; /* the channels that are wanted; a count of 0 is all, until attached */
    DSPFIFO *fifo;
    DSPProbeInfo info;

    /* All in frames. They come in this order: `held`, `gap`, `before_gap` that are still in the
     * FIFO, and `next_gap`. */
    size_t held, before_gap;
    uint64_t gap, next_gap;
    uint64_t position; /* of the next, from the probe's first */
    size_t next;       /* its place in `frames` */
    uint64_t dropped;  /* in all the gaps so far */
    size_t capacity;
    float *frames; /* for the owner to free */
} Tap;

/* Reads WIRE, WIRE[CHANNEL] or WIRE[FIRST:END]. */
Status tap_parse(Tap *tap, const char *text);

Status tap_attach(Tap *tap, DSPTask *task);

/* How many frames have come and not been passed, with those that were dropped. */
uint64_t tap_backlog(const Tap *tap);

/* Whether there is a next frame yet. */
bool tap_is_ready(Tap *tap);

/* The number that the DSP gave that frame. */
uint64_t tap_frame_number(const Tap *tap);

/* Copies its wanted channels to `samples`, whose instants are `stride` apart. A dropped frame reads
 * as `filler`. Gives whether it was dropped. */
bool tap_copy(const Tap *tap, float *samples, size_t stride, float filler);

void tap_advance(Tap *tap);
