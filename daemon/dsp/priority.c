#include "priority.h"

#include <sched.h>
#include <stdio.h>
#include <sys/resource.h>

/* Above the usual sound servers' clients, and below the kernel's interrupt threads. */
enum {
    CLOCK_PRIORITY = 41
};

/* A frame is handed over five times as fast within a core, and the watchdog shares its stalls. */
static void pin(const Threads *threads)
{
    cpu_set_t cores;
    if (sched_getaffinity(0, sizeof cores, &cores) != 0)
        return;
    /* The last core, since the first tends to take the most interrupts. */
    for (size_t core = 0; CPU_COUNT(&cores) > 1; core++)
        CPU_CLR(core, &cores);
    sched_setaffinity(threads->clock, sizeof cores, &cores);
    sched_setaffinity(threads->realtime, sizeof cores, &cores);
    sched_setaffinity(threads->timeshare, sizeof cores, &cores);
}

static bool set_policy(int thread, int policy, int priority)
{
    return sched_setscheduler(thread, policy | SCHED_RESET_ON_FORK,
                              &(struct sched_param){priority}) == 0;
}

/* The clock goes first: the DSP must never run above its own watchdog. */
static bool ask_kernel(const Threads *threads, int priority)
{
    return priority > 1 && set_policy(threads->clock, SCHED_FIFO, priority) &&
           set_policy(threads->realtime, SCHED_FIFO, priority - 1);
}

void priority_arrange(Priority *priority, const Threads *threads)
{
    struct rlimit limit = {0};
    getrlimit(RLIMIT_RTPRIO, &limit);
    pin(threads);
    priority->granted =
        ask_kernel(threads, CLOCK_PRIORITY) ||
        (limit.rlim_cur < CLOCK_PRIORITY && ask_kernel(threads, (int)limit.rlim_cur));
    *priority->hint = '\0';
    if (priority->granted)
        return;
    set_policy(threads->timeshare, SCHED_IDLE, 0);
    snprintf(priority->hint, sizeof priority->hint,
             "real-time priority was refused, so other programs can make frames late; give this "
             "user an rtprio limit of %d or more in /etc/security/limits.d",
             CLOCK_PRIORITY);
}
