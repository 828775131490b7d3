/* This defines all that rtmd calls of its clock, so the linker leaves the real one out. */
#include "clock.h"

#include "clock/clock_memory.h"

#include <stdlib.h>

#pragma GCC diagnostic ignored "-Wunused-parameter"
// NOLINTBEGIN(misc-unused-parameters)

struct Clock {
    void (*wake)(void *context);
    void *context;
    uint32_t news;
    uint64_t steps;
    Watchdog watchdog;
};

Clock *clock_new(Sound *sound, bool stepped, SharedState *const *shared_states, size_t count,
                 void (*wake)(void *), void *context)
{
    Clock *clock = calloc(1, sizeof *clock);
    if (clock) {
        clock->wake = wake;
        clock->context = context;
    }
    return clock;
}

void clock_free(Clock *clock)
{
    free(clock);
}

void clock_give_news(Clock *clock, uint32_t news)
{
    clock->news |= news;
    clock->wake(clock->context);
}

bool clock_has_news(const Clock *clock)
{
    return clock->news != 0;
}

uint32_t clock_take_news(Clock *clock)
{
    uint32_t news = clock->news;
    clock->news = 0;
    return news;
}

void clock_step_to(Clock *clock, uint64_t target)
{
    if (target <= clock->steps)
        return;
    clock->steps = target;
    clock_give_news(clock, CLOCK_STEPPED);
}

uint64_t clock_steps_done(const Clock *clock)
{
    return clock->steps;
}

Watchdog *clock_watchdog(Clock *clock, size_t dsp)
{
    return &clock->watchdog;
}

/* clang-format off */
void clock_park(Clock *clock) {}
void clock_resume(Clock *clock, const SoundConfig *gear) {}
void clock_hold_memory(Clock *clock, const SoundConfig *gear) {}
void clock_attach(Clock *clock, size_t dsp, int pid) {}
void clock_detach(Clock *clock, size_t dsp) {}
void clock_cue(Clock *clock, uint64_t cue) {}
int clock_thread(const Clock *clock, size_t dsp) { return 0; }
uint64_t clock_frames(const Clock *clock) { return 0; }
uint64_t clock_late_frames(const Clock *clock, size_t dsp) { return 0; }
uint64_t clock_last_audible_frame(const Clock *clock) { return 0; }
uint64_t clock_overhead_ns(const Clock *clock, size_t dsp) { return CLOCK_FIRST_OVERHEAD_NS; }
int64_t watchdog_thread_time(const Watchdog *watchdog) { return 0; }
/* clang-format on */
// NOLINTEND(misc-unused-parameters)
