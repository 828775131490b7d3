/* Finds a plugin's cost and latency, which only running it can tell. */
#ifndef PLUGINS_TRIAL_H
#define PLUGINS_TRIAL_H

#include "instances.h"

/* [service] Runs instances of its own on noise. */
bool trial_find(DSPSetup *setup, const float *controls, Findings *findings);

#endif
