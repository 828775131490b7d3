/* The frame clock, with no thread. Its steps take no time, and run nothing. */
#pragma once

#include "clock/clock.h"

/* `news` is a set of ClockNews. */
void clock_give_news(Clock *clock, uint32_t news);
