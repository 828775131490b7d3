#include "priority.h"

#include "base/thread.h"
#include "rtkit.h"

#include <wire/futex.h>

#include <sched.h>
#include <stdio.h>
#include <string.h>
#include <sys/resource.h>

enum {
    FIRST_WAIT_NS = NS_PER_SECOND / 4,
    /* RealtimeKit rations requests over 20 seconds, so a run of resets can use them up. */
    RETRY_SECONDS = 21,
};

/* It guards every Priority, and is never held while RealtimeKit is asked. */
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static bool refusal_told;

/* ---- The kernel ---- */

size_t priority_count_cores(void)
{
    cpu_set_t cores;
    return sched_getaffinity(0, sizeof cores, &cores) == 0 ? (size_t)CPU_COUNT(&cores) : 1;
}

/* Those of DSP `first` and the `count` - 1 after it. They are counted from the last core, since the
 * first tends to take the most interrupts. */
static void keep_cores(cpu_set_t *cores, size_t first, size_t count)
{
    size_t index = 0;
    for (size_t core = CPU_SETSIZE; core-- > 0;) {
        if (!CPU_ISSET(core, cores))
            continue;
        if (index < first || index - first >= count)
            CPU_CLR(core, cores);
        index++;
    }
}

/* A frame is handed over five times as fast within a core, and the watchdog shares its stalls. */
static void pin(const Threads *threads)
{
    cpu_set_t cores;
    if (sched_getaffinity(0, sizeof cores, &cores) != 0)
        return;
    keep_cores(&cores, threads->index, 1);
    sched_setaffinity(threads->clock, sizeof cores, &cores);
    sched_setaffinity(threads->realtime, sizeof cores, &cores);
    sched_setaffinity(threads->timeshare, sizeof cores, &cores);
}

static bool set_policy(int thread, int policy, int priority)
{
    return sched_setscheduler(thread, policy | SCHED_RESET_ON_FORK,
                              &(struct sched_param){priority}) == 0;
}

/* With nothing to rank the threads, timeshare must yield to frames in another way. The idle class
 * is the last resort: any busy program starves it, and an ordinary user cannot leave it again. */
static void keep_timeshare_aside(const Threads *threads)
{
    cpu_set_t spare;
    if (sched_getaffinity(0, sizeof spare, &spare) == 0) {
        keep_cores(&spare, threads->dsp_count, CPU_SETSIZE);
        if (sched_setaffinity(threads->timeshare, sizeof spare, &spare) == 0)
            return;
    }
    set_policy(threads->timeshare, SCHED_IDLE, 0);
}

/* The clock goes first: the DSP must never run above its own watchdog. */
static bool raise_to(const Threads *threads, int priority)
{
    return priority > 1 && set_policy(threads->clock, SCHED_FIFO, priority) &&
           set_policy(threads->realtime, SCHED_FIFO, priority - 1);
}

static bool ask_kernel(const Threads *threads)
{
    struct rlimit limit = {0};
    getrlimit(RLIMIT_RTPRIO, &limit);
    return raise_to(threads, PRIORITY_OF_CLOCK) ||
           (limit.rlim_cur < PRIORITY_OF_CLOCK && raise_to(threads, (int)limit.rlim_cur));
}

/* ---- Answers, with the lock held ---- */

static void grant(Priority *priority)
{
    priority->granted = true;
    *priority->hint = '\0';
    priority->answered = priority->asked;
    priority->ever_granted = true;
}

static void settle_for_less(Priority *priority)
{
    priority->granted = false;
    priority->answered = priority->asked;
    if (!refusal_told)
        fprintf(stderr, "rtmd: %s\n", priority->hint);
    refusal_told = true;
}

static void refuse(Priority *priority, const char *rtkit_says)
{
    if (thread_belongs(priority->threads.dsp_process, priority->threads.timeshare))
        keep_timeshare_aside(&priority->threads);
    snprintf(priority->hint, sizeof priority->hint,
             "real-time priority was refused, so other programs can make frames late; give this "
             "user an rtprio limit of %d or more in /etc/security/limits.d (RealtimeKit: %.200s)",
             PRIORITY_OF_CLOCK, rtkit_says);
    settle_for_less(priority);
}

/* ---- RealtimeKit, with the lock held ---- */

#ifdef HAVE_RTKIT

/* A question has been asked, or answered. */
static pthread_cond_t changed = PTHREAD_COND_INITIALIZER;

/* False once the deadline has passed. */
static bool await_change(int64_t deadline_ns)
{
    struct timespec until = {deadline_ns / NS_PER_SECOND, deadline_ns % NS_PER_SECOND};
    return pthread_cond_clockwait(&changed, &lock, CLOCK_MONOTONIC, &until) == 0;
}

static void await_question(const Priority *priority)
{
    int64_t retry_ns = monotonic_now() + (int64_t)RETRY_SECONDS * NS_PER_SECOND;
    while (priority->answered == priority->asked) {
        if (!priority->ever_granted || priority->granted)
            pthread_cond_wait(&changed, &lock);
        else if (!await_change(retry_ns))
            return;
    }
}

static void answer_question(Priority *priority)
{
    Threads threads = priority->threads;
    uint64_t asked = priority->asked;
    char why_not[256];
    pthread_mutex_unlock(&lock);
    bool raised = rtkit_raise(&threads, why_not, sizeof why_not);
    pthread_mutex_lock(&lock);
    /* The DSP may have been replaced meanwhile. */
    if (asked != priority->asked)
        return;
    if (raised)
        grant(priority);
    else
        refuse(priority, why_not);
    pthread_cond_broadcast(&changed);
}

static _Noreturn void *run_asker(void *priority)
{
    pthread_mutex_lock(&lock);
    for (;;) {
        await_question(priority);
        answer_question(priority);
    }
}

static void ask_rtkit(Priority *priority)
{
    pthread_t asker;
    if (!priority->has_asker && thread_start(&asker, 0, run_asker, priority) == 0)
        priority->has_asker = pthread_detach(asker) == 0;
    if (!priority->has_asker) {
        refuse(priority, "no thread could be started to ask it");
        return;
    }
    snprintf(priority->hint, sizeof priority->hint,
             "RealtimeKit has not yet answered a request for real-time priority");
    pthread_cond_broadcast(&changed);
    /* Nothing plays yet the first time. After a reset, sound must not wait. */
    int64_t deadline_ns = monotonic_now() + FIRST_WAIT_NS;
    bool is_first = priority->asked == 1 && priority->threads.index == 0;
    while (is_first && priority->answered == 0 && await_change(deadline_ns))
        continue;
}

#else

static void ask_rtkit(Priority *priority)
{
    refuse(priority, "this rtmd was built without it");
}

#endif

/* ---- The event loop's side ---- */

static void arrange(Priority *priority, const Threads *threads)
{
    priority->asked++;
    priority->granted = false;
    /* The ids come from the shared state, where a module could have put those of any process. */
    if (!thread_belongs(threads->dsp_process, threads->realtime) ||
        !thread_belongs(threads->dsp_process, threads->timeshare)) {
        snprintf(priority->hint, sizeof priority->hint,
                 "the DSP's threads were not found, so they have no real-time priority; a "
                 "module may be writing to memory that is not its own");
        settle_for_less(priority);
        return;
    }
    priority->threads = *threads;
    pin(threads);
    if (ask_kernel(threads))
        grant(priority);
    else
        ask_rtkit(priority);
}

void priority_arrange(Priority *priority, const Threads *threads)
{
    pthread_mutex_lock(&lock);
    arrange(priority, threads);
    pthread_mutex_unlock(&lock);
}

PriorityStatus priority_status(const Priority *priority)
{
    pthread_mutex_lock(&lock);
    PriorityStatus status = {.granted = priority->granted};
    memcpy(status.hint, priority->hint, sizeof status.hint);
    pthread_mutex_unlock(&lock);
    return status;
}
