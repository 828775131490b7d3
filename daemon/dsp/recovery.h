/* What follows a DSP's death: finding the culprit, and giving the next DSP all that it had. */
#pragma once

#include "state.h"

enum {
    RECOVERY_LONGEST_WAIT_MS = 1000
};

/* Deals with a DSP that has exited. Returns the milliseconds to wait before starting the next. */
uint64_t recovery_begin(Dsp *dsp, const char *cause);

/* A new DSP gets its modules first, as drafts in `restoring`, and all else once it has answered. */
bool recovery_draft(Dsp *dsp, Problem *problem);
void recovery_load(Dsp *dsp);

/* The old DSP may have died between passing a linked FIFO and saying so. */
void recovery_find_passed_fifos(const Dsp *dsp);
