/* A trial's task between two FIFOs, so that test signals can be played through it a block at a
 * time:
 *
 *     input -> FIFO -> the file's modules -> FIFO -> output
 */
#pragma once

#include "base/monitor.h"
#include "common/allocation.h"
#include "trial.h"

typedef struct Analyser {
    const Trial *trial;
    uint32_t rate;
    uint32_t inputs, outputs; /* channels; a task with no `out` has no outputs, and cannot run */

    /* All in samples. */
    size_t latency;
    size_t patience; /* a silence this long means that nothing more is on its way */
    size_t longest;  /* that a response is followed for */
    size_t block;

    float *input, *output; /* one block of each, interleaved */
    DSPFIFO *feed, *drain;
    Monitor monitor;
} Analyser;

Status analyser_open(Analyser *analyser, const Trial *trial);

/* A zeroed Analyser is allowed. */
void analyser_close(Analyser *analyser);

/* Starts the task afresh, with no memory of earlier signals, and silences `input`. */
Status analyser_restart(Analyser *analyser);

/* Sets one instant of `input`. A channel is inverted if its number has a bit of `opposed`. */
void analyser_put(Analyser *analyser, size_t index, double value, uint32_t opposed);

/* Plays `input`, and fills `output`. */
Status analyser_step(Analyser *analyser);
