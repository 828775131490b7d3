/* The life of one DSP: starting rtm-dsp, hearing from it, and starting it again. */
#pragma once

#include "state.h"

/* Close it whether or not it opens, once the frame clock has gone. */
bool dsp_open(Dsp *dsp, Pool *pool, uint32_t index, Problem *problem);
void dsp_start(Dsp *dsp);
void dsp_close(Dsp *dsp);
