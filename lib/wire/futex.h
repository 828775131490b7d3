/* Waiting for another thread or process, and the clock that deadlines are on. A doorbell is a futex
 * whose number only says that it has changed. */
#pragma once

#include <linux/futex.h>
#include <stdatomic.h>
#include <stdint.h>
#include <sys/syscall.h>
#include <time.h>
#include <unistd.h>

enum {
    NS_PER_SECOND = 1000000000,
    NO_DEADLINE = -1
};

/* In nanoseconds. */
static inline int64_t monotonic_now(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (int64_t)now.tv_sec * NS_PER_SECOND + now.tv_nsec;
}

static inline void futex_wake(_Atomic uint32_t *futex)
{
    syscall(SYS_futex, futex, FUTEX_WAKE, 1, NULL, NULL, 0);
}

/* Sleeps while the futex holds `seen`, until `deadline` at most. May return early. */
static inline void futex_wait(_Atomic uint32_t *futex, uint32_t seen, int64_t deadline)
{
    struct timespec until = {deadline / NS_PER_SECOND, deadline % NS_PER_SECOND};
    syscall(SYS_futex, futex, FUTEX_WAIT_BITSET, seen, deadline == NO_DEADLINE ? NULL : &until,
            NULL, FUTEX_BITSET_MATCH_ANY);
}

static inline void doorbell_ring(_Atomic uint32_t *doorbell)
{
    atomic_fetch_add(doorbell, 1);
    futex_wake(doorbell);
}
