/* The memory that the frame clock's thread uses. */
#ifndef RTM_DAEMON_CLOCK_MEMORY_H
#define RTM_DAEMON_CLOCK_MEMORY_H

#include "clock.h"

/* Touches what real-time frames of this gear need, and locks it as far as the limit allows. */
void clock_hold_memory(Clock *clock, const SoundConfig *gear);

#endif
