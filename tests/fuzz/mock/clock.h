/* The frame clock, with no thread. Its steps take no time, and run nothing. */
#ifndef RTM_TESTS_FUZZ_CLOCK_H
#define RTM_TESTS_FUZZ_CLOCK_H

#include "clock/clock.h"

/* `news` is a set of ClockNews. */
void clock_give_news(Clock *clock, uint32_t news);

#endif
