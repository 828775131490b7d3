#include "watchdog.h"

#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    LATE_NS = 200000,     /* a later wake-up than this means that the machine stalled */
    MIN_SLICE_NS = 50000, /* a shorter look would not leave the DSP time to run */
    MIN_GRACE_NS = 2 * MIN_SLICE_NS,
    GRACE_SLICES = 4,
    DISK_PATIENCE_NS = 20000000,
    MAX_EXCUSES = 4,
    MIN_LOST_NS = 10000000,
    STEP_LOOK_NS = 125000000,
    MIN_HANG_NS = NS_PER_SECOND,
    HANG_FRAMES = 50,
};

static int64_t larger(int64_t a, int64_t b)
{
    return a > b ? a : b;
}

/* ---- What the kernel knows of the real-time thread ---- */

static int open_proc(const Watchdog *watchdog, const char *name)
{
    char path[64];
    snprintf(path, sizeof path, "/proc/%d/task/%d/%s", watchdog->pid, watchdog->thread, name);
    return open(path, O_RDONLY | O_CLOEXEC);
}

void watchdog_close_files(Watchdog *watchdog)
{
    if (watchdog->stat >= 0)
        close(watchdog->stat);
    if (watchdog->schedstat >= 0)
        close(watchdog->schedstat);
    watchdog->stat = watchdog->schedstat = -1;
}

void watchdog_attach(Watchdog *watchdog, int pid)
{
    watchdog_close_files(watchdog);
    watchdog->pid = pid;
    watchdog->thread = atomic_load(&watchdog->shared->lists[LIST_REALTIME].thread);
    watchdog->stat = open_proc(watchdog, "stat");
    watchdog->schedstat = open_proc(watchdog, "schedstat");
    atomic_store(&watchdog->shared->awaits_bridge, false);
    atomic_store(&watchdog->attached, true);
}

void watchdog_kill(Watchdog *watchdog)
{
    atomic_store(&watchdog->attached, false);
    atomic_store(&watchdog->has_killed, true);
    syscall(SYS_tgkill, watchdog->pid, watchdog->thread, SIGKILL);
}

int64_t watchdog_thread_time(const Watchdog *watchdog)
{
    char text[96] = "";
    int64_t ns =
        pread(watchdog->schedstat, text, sizeof text - 1, 0) > 0 ? strtoll(text, NULL, 10) : 0;
    return ns > 0 ? ns : monotonic_now();
}

/* The letter that ps shows: R if it runs or waits for a processor, D if it waits for a disk. */
static char thread_state(const Watchdog *watchdog)
{
    char text[128] = "";
    const char *name_end =
        pread(watchdog->stat, text, sizeof text - 1, 0) > 0 ? strrchr(text, ')') : NULL;
    if (!name_end || !name_end[1])
        return 'R';
    return name_end[2];
}

/* ---- Grace ---- */

/* Time that the thread is to be given before it is judged. It is counted in slices, and a stall of
 * the machine can use up only one. */
typedef struct Grace {
    int64_t slice_ns, left_ns;
    int64_t began_ns, from_thread_ns, until_ns;
} Grace;

static Grace grace_begin(const Watchdog *watchdog, int64_t length_ns)
{
    int64_t slice_ns = larger(length_ns / GRACE_SLICES, MIN_SLICE_NS);
    int64_t thread_ns = watchdog_thread_time(watchdog);
    int64_t now = monotonic_now();
    return (Grace){slice_ns, length_ns, now, thread_ns, now + slice_ns};
}

/* Time that other threads took from it does not count, nor at first a wait for a page. */
static bool grace_is_spent(const Watchdog *watchdog, Grace *grace, int64_t now)
{
    if (now < grace->until_ns)
        return false;
    int64_t thread_ns = watchdog_thread_time(watchdog);
    int64_t used_ns = thread_ns - grace->from_thread_ns;
    if (used_ns < grace->slice_ns / 2) {
        char state = thread_state(watchdog);
        if (state != 'R' && (state != 'D' || now - grace->began_ns > DISK_PATIENCE_NS))
            used_ns = grace->slice_ns;
    }
    grace->left_ns -= used_ns < grace->slice_ns ? used_ns : grace->slice_ns;
    grace->from_thread_ns = thread_ns;
    grace->until_ns = monotonic_now() + grace->slice_ns;
    return grace->left_ns < grace->slice_ns * 3 / 4;
}

static void cut(const Watchdog *watchdog, uint64_t run, bool is_hang)
{
    atomic_store(&watchdog->shared->cut_is_hang, is_hang);
    atomic_store(&watchdog->shared->cut, run);
    syscall(SYS_tgkill, watchdog->pid, watchdog->thread, SHARED_CUT_SIGNAL);
}

/* ---- Real time ---- */

typedef enum Lateness {
    RUN_IN_TIME,
    RUN_OVERDUE,
    RUN_LAST_CHANCE
} Lateness;

/* One run of one task, or the time between two, as the watchdog follows it. */
typedef struct Suspect {
    uint64_t run;
    int64_t started_ns;
    Lateness lateness;
    unsigned excuses;
    unsigned earlier_cuts; /* in this frame */
    Grace grace;
} Suspect;

/* A fifth of the frame is reserved for nobody. An overdue task may have half of what earlier cuts
 * have left of that, and always gets a quarter of its own budget. */
static int64_t second_look_ns(const Watchdog *watchdog, const Suspect *suspect, int64_t own_ns)
{
    int64_t spare_ns = watchdog->frame_ns / 10 / (1 + 2 * (int64_t)suspect->earlier_cuts);
    return larger(larger(own_ns / 4, spare_ns), MIN_GRACE_NS);
}

static void give_last_chance(const Watchdog *watchdog, Suspect *suspect)
{
    suspect->lateness = RUN_LAST_CHANCE;
    suspect->grace = grace_begin(watchdog, larger(2 * watchdog->frame_ns, MIN_LOST_NS));
}

/* Judges a run that has not been cut. Returns when to look again. */
static int64_t judge(const Watchdog *watchdog, Suspect *suspect, int64_t frame_started_ns,
                     int64_t now, bool late)
{
    const Budget *budget = &watchdog->budgets[((uint32_t)suspect->run - 1) % MAX_TASKS];
    int64_t own_ns = METER_GET(budget->own_ns);
    int64_t due_ns =
        larger(frame_started_ns + METER_GET(budget->latest_ns), suspect->started_ns + own_ns);
    if (now < due_ns)
        return due_ns;

    if (late && suspect->excuses++ < MAX_EXCUSES) {
        suspect->grace = grace_begin(watchdog, own_ns + second_look_ns(watchdog, suspect, own_ns));
    } else if (suspect->lateness == RUN_IN_TIME) {
        suspect->grace = grace_begin(watchdog, second_look_ns(watchdog, suspect, own_ns));
    } else if (grace_is_spent(watchdog, &suspect->grace, now)) {
        cut(watchdog, suspect->run, false);
        suspect->earlier_cuts++;
        give_last_chance(watchdog, suspect);
        return now + MIN_SLICE_NS;
    }
    suspect->lateness = RUN_OVERDUE;
    return suspect->grace.until_ns;
}

static void follow(const Watchdog *watchdog, Suspect *suspect, int64_t now)
{
    const SharedList *list = &watchdog->shared->lists[LIST_REALTIME];
    uint64_t run = atomic_load(&list->running);
    int64_t started_ns = METER_GET(list->started_ns);
    started_ns = started_ns < now ? larger(started_ns, 0) : now;
    if (run != suspect->run || (started_ns != suspect->started_ns && started_ns != now))
        *suspect =
            (Suspect){.run = run, .started_ns = started_ns, .earlier_cuts = suspect->earlier_cuts};
    /* Outside a task there is nothing to cut. */
    if (run == 0 && suspect->lateness == RUN_IN_TIME)
        give_last_chance(watchdog, suspect);
}

/* True if the wait is over. */
static bool wait_until(const Watchdog *watchdog, uint32_t order, int64_t deadline, Verdict *verdict)
{
    _Atomic uint32_t *served = &watchdog->shared->served;
    for (bool waited = false;; waited = true) {
        uint32_t seen = atomic_load(served);
        *verdict = seen == order ? VERDICT_SERVED : VERDICT_DETACHED;
        if (seen == order || !atomic_load(&watchdog->attached))
            return true;
        if (waited && monotonic_now() >= deadline)
            return false;
        futex_wait(served, seen, deadline);
    }
}

Verdict watchdog_await_frame(Watchdog *watchdog, uint32_t order, int64_t started_ns)
{
    Suspect suspect = {0};
    Verdict verdict = VERDICT_SERVED;
    int64_t look_ns = started_ns + larger(METER_GET(watchdog->first_latest_ns), MIN_GRACE_NS);
    while (!wait_until(watchdog, order, look_ns, &verdict)) {
        int64_t now = monotonic_now();
        bool late = now - look_ns > LATE_NS;
        follow(watchdog, &suspect, now);
        if (suspect.lateness != RUN_LAST_CHANCE) {
            look_ns = judge(watchdog, &suspect, started_ns, now, late);
            continue;
        }
        if (late && suspect.excuses++ < 2 * MAX_EXCUSES)
            give_last_chance(watchdog, &suspect);
        else if (grace_is_spent(watchdog, &suspect.grace, now))
            return VERDICT_LOST;
        look_ns = now + 2LL * MIN_GRACE_NS;
    }
    return verdict;
}

/* ---- The stepped clock ---- */

/* The hindmost DSP has nobody to wait for, whatever it said before it stopped. */
static bool awaits_another(const Watchdog *watchdog)
{
    return atomic_load(&watchdog->is_ahead) && atomic_load(&watchdog->shared->awaits_bridge);
}

Verdict watchdog_await_steps(Watchdog *watchdog, uint32_t order)
{
    const SharedState *shared = watchdog->shared;
    int64_t hang_ns = larger(MIN_HANG_NS, HANG_FRAMES * watchdog->frame_ns);
    Suspect suspect = {0};
    uint64_t frame = 0;
    Verdict verdict = VERDICT_SERVED;
    while (!wait_until(watchdog, order, monotonic_now() + STEP_LOOK_NS, &verdict)) {
        uint64_t run = atomic_load(&shared->lists[LIST_REALTIME].running);
        if (suspect.lateness == RUN_IN_TIME || run != suspect.run ||
            frame != METER_GET(shared->frame) || awaits_another(watchdog)) {
            suspect =
                (Suspect){run, .lateness = RUN_OVERDUE, .grace = grace_begin(watchdog, hang_ns)};
            frame = METER_GET(shared->frame);
        } else if (grace_is_spent(watchdog, &suspect.grace, monotonic_now())) {
            if (suspect.lateness == RUN_LAST_CHANCE)
                return VERDICT_LOST;
            cut(watchdog, run, true);
            suspect.lateness = RUN_LAST_CHANCE;
            suspect.grace = grace_begin(watchdog, 2LL * STEP_LOOK_NS);
        }
    }
    return verdict;
}
