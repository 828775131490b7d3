#include "pacer.h"

#include <wire/futex.h>

#include <errno.h>

/* In two parts, as the plain product would overflow within a day. */
static int64_t duration_ns(uint64_t samples, uint32_t rate)
{
    return (int64_t)(samples / rate * NS_PER_SECOND + samples % rate * NS_PER_SECOND / rate);
}

void pacer_restart(Pacer *pacer)
{
    pacer->samples = 0;
}

bool pacer_next(Pacer *pacer, int64_t now_ns, int64_t *due_ns)
{
    int64_t late_ns = now_ns - pacer->start_ns - duration_ns(pacer->samples, pacer->rate);
    bool stalled = pacer->samples > 0 && late_ns > PACER_LONG_STALL_NS;
    if (stalled)
        pacer_restart(pacer);
    if (pacer->samples == 0)
        pacer->start_ns = now_ns;
    *due_ns = pacer->start_ns + duration_ns(pacer->samples, pacer->rate) -
              duration_ns(pacer->lead, pacer->rate);
    pacer->samples += pacer->frame;
    return !stalled;
}

bool pacer_wait(Pacer *pacer)
{
    int64_t now_ns = monotonic_now();
    int64_t due_ns = 0;
    bool in_time = pacer_next(pacer, now_ns, &due_ns);
    struct timespec due = {due_ns / NS_PER_SECOND, due_ns % NS_PER_SECOND};
    while (due_ns > now_ns && clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &due, NULL) == EINTR)
        continue;
    return in_time;
}
