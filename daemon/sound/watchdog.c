#include "watchdog.h"

#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    LATE_NS = 200000,      /* a later wake-up than this means that the machine stalled */
    MIN_GRACE_NS = 100000, /* a shorter look would not leave the DSP time to run */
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
    watchdog->thread = atomic_load(&watchdog->board->lists[LIST_REALTIME].thread);
    watchdog->stat = open_proc(watchdog, "stat");
    watchdog->schedstat = open_proc(watchdog, "schedstat");
    atomic_store(&watchdog->attached, true);
}

int64_t watchdog_thread_time(const Watchdog *watchdog)
{
    char text[96] = "";
    int64_t ns =
        pread(watchdog->schedstat, text, sizeof text - 1, 0) > 0 ? strtoll(text, NULL, 10) : 0;
    return ns > 0 ? ns : board_now();
}

/* Asleep or stopped, as against waiting for a processor or for a page. */
static bool thread_is_asleep(const Watchdog *watchdog)
{
    char text[128] = "";
    const char *name_end =
        pread(watchdog->stat, text, sizeof text - 1, 0) > 0 ? strrchr(text, ')') : NULL;
    return name_end && name_end[1] && name_end[2] != 'R' && name_end[2] != 'D';
}

/* ---- Grace ---- */

/* Time that the thread is to be given before it is judged. */
typedef struct Grace {
    int64_t length_ns, from_thread_ns, until_ns;
} Grace;

static Grace grace_begin(const Watchdog *watchdog, int64_t length_ns)
{
    return (Grace){length_ns, watchdog_thread_time(watchdog), board_now() + length_ns};
}

/* Time that other threads took from it does not count, and puts the next look off. */
static bool grace_is_spent(const Watchdog *watchdog, Grace *grace, int64_t now)
{
    if (now < grace->until_ns)
        return false;
    int64_t left = grace->length_ns - (watchdog_thread_time(watchdog) - grace->from_thread_ns);
    if (left < grace->length_ns / 4 || thread_is_asleep(watchdog))
        return true;
    grace->until_ns = now + larger(left, MIN_GRACE_NS);
    return false;
}

static void cut(const Watchdog *watchdog, uint64_t run, bool is_hang)
{
    atomic_store(&watchdog->board->cut_is_hang, is_hang);
    atomic_store(&watchdog->board->cut, run);
    syscall(SYS_tgkill, watchdog->pid, watchdog->thread, BOARD_CUT_SIGNAL);
}

/* ---- Real time ---- */

typedef enum Stage {
    STAGE_IN_TIME,
    STAGE_OVERDUE,
    STAGE_LAST_CHANCE
} Stage;

/* One run of one task, or the time between two, as the watchdog follows it. */
typedef struct Suspect {
    uint64_t run;
    int64_t started_ns;
    Stage stage;
    unsigned excuses;
    Grace grace;
} Suspect;

/* A fifth of the frame is reserved for nobody. An overdue task may have half of that, but no more
 * than its own budget again; and it always gets a quarter of its budget. */
static int64_t second_look_ns(const Watchdog *watchdog, int64_t own_ns)
{
    int64_t spare_ns = watchdog->frame_ns / 10;
    return larger(larger(own_ns / 4, own_ns < spare_ns ? own_ns : spare_ns), MIN_GRACE_NS);
}

static void give_last_chance(const Watchdog *watchdog, Suspect *suspect)
{
    suspect->stage = STAGE_LAST_CHANCE;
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
        suspect->grace = grace_begin(watchdog, own_ns + second_look_ns(watchdog, own_ns));
    } else if (suspect->stage == STAGE_IN_TIME) {
        suspect->grace = grace_begin(watchdog, second_look_ns(watchdog, own_ns));
    } else if (grace_is_spent(watchdog, &suspect->grace, now)) {
        cut(watchdog, suspect->run, false);
        give_last_chance(watchdog, suspect);
        return now + MIN_GRACE_NS;
    }
    suspect->stage = STAGE_OVERDUE;
    return suspect->grace.until_ns;
}

static void follow(const Watchdog *watchdog, Suspect *suspect, int64_t now)
{
    const ListBoard *list = &watchdog->board->lists[LIST_REALTIME];
    uint64_t run = atomic_load(&list->running);
    int64_t started_ns = METER_GET(list->started_ns);
    started_ns = started_ns < now ? larger(started_ns, 0) : now;
    if (run != suspect->run || (started_ns != suspect->started_ns && started_ns != now))
        *suspect = (Suspect){.run = run, .started_ns = started_ns};
    /* Outside a task there is nothing to cut. */
    if (run == 0 && suspect->stage == STAGE_IN_TIME)
        give_last_chance(watchdog, suspect);
}

/* True if the wait is over. */
static bool wait_until(const Watchdog *watchdog, uint32_t order, int64_t deadline, Verdict *verdict)
{
    _Atomic uint32_t *served = &watchdog->board->served;
    for (bool waited = false;; waited = true) {
        uint32_t seen = atomic_load(served);
        *verdict = seen == order ? VERDICT_SERVED : VERDICT_DETACHED;
        if (seen == order || !atomic_load(&watchdog->attached))
            return true;
        if (waited && board_now() >= deadline)
            return false;
        board_wait(served, seen, deadline);
    }
}

Verdict watchdog_await_frame(Watchdog *watchdog, uint32_t order, int64_t started_ns)
{
    Suspect suspect = {0};
    Verdict verdict = VERDICT_SERVED;
    int64_t look_ns = started_ns + larger(METER_GET(watchdog->first_latest_ns), MIN_GRACE_NS);
    while (!wait_until(watchdog, order, look_ns, &verdict)) {
        int64_t now = board_now();
        bool late = now - look_ns > LATE_NS;
        follow(watchdog, &suspect, now);
        if (suspect.stage != STAGE_LAST_CHANCE) {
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

Verdict watchdog_await_steps(Watchdog *watchdog, uint32_t order)
{
    const Board *board = watchdog->board;
    int64_t hang_ns = larger(MIN_HANG_NS, HANG_FRAMES * watchdog->frame_ns);
    Suspect suspect = {0};
    uint64_t frame = 0;
    Verdict verdict = VERDICT_SERVED;
    while (!wait_until(watchdog, order, board_now() + STEP_LOOK_NS, &verdict)) {
        uint64_t run = atomic_load(&board->lists[LIST_REALTIME].running);
        if (suspect.stage == STAGE_IN_TIME || run != suspect.run ||
            frame != METER_GET(board->frame)) {
            suspect =
                (Suspect){run, .stage = STAGE_OVERDUE, .grace = grace_begin(watchdog, hang_ns)};
            frame = METER_GET(board->frame);
        } else if (grace_is_spent(watchdog, &suspect.grace, board_now())) {
            if (suspect.stage == STAGE_LAST_CHANCE)
                return VERDICT_LOST;
            cut(watchdog, run, true);
            suspect.stage = STAGE_LAST_CHANCE;
            suspect.grace = grace_begin(watchdog, 2LL * STEP_LOOK_NS);
        }
    }
    return verdict;
}
