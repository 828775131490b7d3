/* The watchdog: the frame clock's wait for the DSP, and what it does when that grows long.
 *
 * It runs on the DSP's core at a higher priority, so whatever stalls the DSP makes it wake late
 * too. That is how it tells a slow task from a stalled machine. */
#pragma once

#include <wire/shared_state.h>

typedef struct Budget {
    _Atomic uint32_t own_ns;
    /* Into the frame: when only the reservations of the tasks after it are left. */
    _Atomic uint32_t latest_ns;
} Budget;

typedef struct Watchdog {
    SharedState *shared;
    _Atomic bool attached; /* to a DSP that can run frames */
    _Atomic bool has_killed;
    _Atomic bool is_ahead; /* of another DSP, with the stepped clock */
    int pid, thread;
    int stat, schedstat; /* that thread's files in /proc, or -1 */
    int64_t frame_ns;
    _Atomic uint32_t first_latest_ns; /* the earliest of all the `latest_ns` */
    Budget budgets[MAX_TASKS];
} Watchdog;

typedef enum Verdict {
    VERDICT_SERVED,
    VERDICT_DETACHED, /* the DSP is known to be gone */
    VERDICT_LOST,     /* it makes no progress, and a cut does not help */
} Verdict;

void watchdog_attach(Watchdog *watchdog, int pid);
void watchdog_close_files(Watchdog *watchdog);

/* Detaches from a lost DSP and ends it, since it may be starving the event loop. */
void watchdog_kill(Watchdog *watchdog);

/* The real-time thread's time on a processor. Where the kernel does not say, all time counts. */
int64_t watchdog_thread_time(const Watchdog *watchdog);

/* Each waits until `order` is served. In real time, a task that endangers a later one is cut. With
 * the stepped clock, only one that hangs is. */
Verdict watchdog_await_frame(Watchdog *watchdog, uint32_t order, int64_t started_ns);
Verdict watchdog_await_steps(Watchdog *watchdog, uint32_t order);
