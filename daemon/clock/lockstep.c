#include "lockstep.h"

#include "lane.h"

#include <sys/prctl.h>

enum {
    MAX_CAUGHT_UP = 3, /* frames; a bridge has forgotten older ones */
    TALLY_NS = 1000000,
};

_Static_assert(MAX_CAUGHT_UP + 1 < KEPT_BEATS, "a beat is kept while it may be run");

/* ---- A lane's thread ---- */

static Beat read_beat(const Clock *clock, uint64_t number)
{
    const SharedBeat *beat = &clock->beats[number % KEPT_BEATS];
    return (Beat){beat->frame, beat->count, beat->cue, beat->cue_frame, beat->started_ns};
}

/* Moves `*number` on to the present if it is too far behind. That is judged after the reading,
 * which also shows that the beat was not being overwritten. */
static Beat choose_beat(Lane *lane, uint64_t *number)
{
    for (;;) {
        Beat beat = read_beat(lane->clock, *number);
        uint64_t behind = atomic_load(&lane->clock->begun) - 1 - *number;
        if (behind <= MAX_CAUGHT_UP)
            return beat;
        METER_ADD(lane->late_frames, behind);
        *number += behind;
    }
}

static void follow_beat(Lane *lane)
{
    uint64_t number = atomic_load(&lane->finished);
    Beat beat = choose_beat(lane, &number);
    if (lane->clock->stepped) {
        lane_run_batch(lane, &beat);
    } else {
        lane_run_frame(lane, &beat);
        lane_meter_frame(lane, &beat);
    }
    atomic_store(&lane->finished, number + 1);
    doorbell_ring(&lane->clock->progress);
}

static bool is_busy(const Lane *lane)
{
    return atomic_load(&lane->finished) < atomic_load(&lane->clock->begun);
}

void *lockstep_follow(void *argument)
{
    Lane *lane = argument;
    Clock *clock = lane->clock;
    prctl(PR_SET_NAME, "rtm-lane");
    lane_adopt(lane);
    for (;;) {
        uint32_t rung = atomic_load(&clock->doorbell);
        if (is_busy(lane))
            follow_beat(lane);
        else if (atomic_load(&clock->lanes_end))
            return NULL;
        else
            futex_wait(&clock->doorbell, rung, NO_DEADLINE);
    }
}

/* ---- The main thread ---- */

void lockstep_begin(Clock *clock)
{
    if (clock->lane_count == 1)
        return;
    for (size_t i = 1; i < clock->lane_count; i++)
        clock->lanes[i].was_late = is_busy(&clock->lanes[i]);
    SharedBeat *shared = &clock->beats[atomic_load(&clock->begun) % KEPT_BEATS];
    shared->frame = clock->beat.frame;
    shared->count = clock->beat.count;
    shared->cue = clock->beat.cue;
    shared->cue_frame = clock->beat.cue_frame;
    shared->started_ns = clock->beat.started_ns;
    atomic_fetch_add(&clock->begun, 1);
    clock_ring(clock);
}

static bool is_worth_waiting_for(const Lane *lane)
{
    return is_busy(lane) && !lane->was_late && atomic_load(&lane->watchdog.attached);
}

void lockstep_await_frame(Clock *clock)
{
    int64_t until_ns = clock->beat.started_ns + clock->lanes->watchdog.frame_ns;
    for (size_t i = 1; i < clock->lane_count;) {
        uint32_t rung = atomic_load(&clock->progress);
        if (is_worth_waiting_for(&clock->lanes[i]) && monotonic_now() < until_ns)
            futex_wait(&clock->progress, rung, until_ns);
        else
            i++;
    }
}

/* A lane that has given up on its DSP counts as through, so that nobody waits for it. */
static uint64_t frames_run(const Lane *lane, const Beat *beat)
{
    uint64_t end = beat->frame + beat->count;
    uint64_t frame = is_busy(lane) ? atomic_load(&lane->shared->frame) : end;
    return frame < beat->frame ? beat->frame : frame < end ? frame : end;
}

static void tally(Clock *clock)
{
    uint64_t all_done = UINT64_MAX;
    uint64_t run[MAX_DSPS];
    for (size_t i = 0; i < clock->lane_count; i++) {
        run[i] = frames_run(&clock->lanes[i], &clock->beat);
        all_done = run[i] < all_done ? run[i] : all_done;
    }
    for (size_t i = 0; i < clock->lane_count; i++) {
        atomic_store(&clock->lanes[i].shared->all_done, all_done);
        atomic_store(&clock->lanes[i].watchdog.is_ahead, run[i] > all_done);
    }
}

static bool is_any_busy(const Clock *clock)
{
    for (size_t i = 0; i < clock->lane_count; i++)
        if (clock->lanes[i].has_thread && is_busy(&clock->lanes[i]))
            return true;
    return false;
}

void lockstep_await_all(Clock *clock)
{
    for (;;) {
        uint32_t rung = atomic_load(&clock->progress);
        bool busy = is_any_busy(clock);
        if (clock->stepped)
            tally(clock);
        if (!busy)
            return;
        futex_wait(&clock->progress, rung, monotonic_now() + TALLY_NS);
    }
}
