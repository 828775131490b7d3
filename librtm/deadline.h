/* Timeouts as points on the monotonic clock, so that a wait can be taken up again. */
#ifndef RTM_LIBRTM_DEADLINE_H
#define RTM_LIBRTM_DEADLINE_H

#include <stdint.h>
#include <time.h>

typedef int64_t Deadline; /* nanoseconds */

#define DEADLINE_NEVER INT64_MAX

/* A negative timeout never ends. */
static inline Deadline deadline_after(int timeout_ms)
{
    if (timeout_ms < 0)
        return DEADLINE_NEVER;
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (int64_t)now.tv_sec * 1000000000 + now.tv_nsec + (int64_t)timeout_ms * 1000000;
}

/* As poll takes it: rounded up, 0 once it has passed, and -1 for never. */
static inline int deadline_left_ms(Deadline deadline)
{
    if (deadline == DEADLINE_NEVER)
        return -1;
    int64_t left = deadline - deadline_after(0);
    return left > 0 ? (int)((left + 999999) / 1000000) : 0;
}

#endif
