/* What the modules that measure a signal, and leave it as it is, have in common. */
#pragma once

#include "common/sections.h"

#include <math.h>

/* [service] Samples from one reading to the next. No frame holds more than one. */
static inline uint64_t listener_interval(const DSPSetup *setup, double ms)
{
    return (uint64_t)fmax(round(ms * setup->rate / 1000), setup->scale);
}

/* [run] How many of a frame's samples complete the interval, of which `elapsed` have passed. More
 * than the frame if it does not end here, and one if it has been shortened to less than that. */
static inline uint64_t listener_due(uint64_t interval, uint64_t elapsed)
{
    return interval > elapsed ? interval - elapsed : 1;
}
