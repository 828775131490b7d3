/* From a DSP's rings of events to the manager. */
#pragma once

#include "state.h"

void dsp_collect_events(Dsp *dsp);
