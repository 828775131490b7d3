/* This defines all that rtmd calls of clock/clock.c, so the linker leaves the real one out. */
#include "clock.h"

#include <stdlib.h>
#include <string.h>

#pragma GCC diagnostic ignored "-Wunused-parameter"
// NOLINTBEGIN(misc-unused-parameters)

/* Its buffers for samples, which are never used, are too large to allocate for every input. */
static Clock only_clock;

Clock *clock_new(Sound *sound, bool stepped, SharedState *const *shared_states, size_t count,
                 void (*wake)(void *), void *context)
{
    Clock *clock = memset(&only_clock, 0, offsetof(Clock, input));
    clock->lanes = calloc(count, sizeof *clock->lanes);
    if (!clock->lanes)
        return NULL;
    for (size_t i = 0; i < count; i++)
        clock->lanes[i].overhead_ns = CLOCK_FIRST_OVERHEAD_NS;
    clock->stepped = stepped;
    clock->parked = true;
    clock->wake = wake;
    clock->context = context;
    return clock;
}

void clock_free(Clock *clock)
{
    if (clock)
        free(clock->lanes);
}

void clock_set_gear(Clock *clock, uint32_t rate, uint32_t frame, uint32_t channels)
{
    clock->rate = rate;
    clock->frame = frame;
}

void clock_give_news(Clock *clock, uint32_t news)
{
    clock->news |= news;
    clock->wake(clock->context);
}

void clock_step_to(Clock *clock, uint64_t target)
{
    if (target <= clock->steps_done)
        return;
    clock->steps_done = target;
    clock_give_news(clock, CLOCK_STEPPED);
}

/* clang-format off */
void clock_park(Clock *clock) { clock->parked = true; }
void clock_resume(Clock *clock) { clock->parked = false; }
void clock_hold_memory(Clock *clock) {}
void clock_attach(Clock *clock, size_t dsp, int pid) {}
void clock_detach(Clock *clock, size_t dsp) {}
void clock_cue(Clock *clock, uint64_t cue) {}
int64_t watchdog_thread_time(const Watchdog *watchdog) { return 0; }
/* clang-format on */
// NOLINTEND(misc-unused-parameters)
