#include "lane.h"

#include "device/sound.h"

#include <math.h>
#include <string.h>
#include <sys/prctl.h>

enum {
    CATCH_UP_NS = 200000
};

void lane_adopt(Lane *lane)
{
    prctl(PR_SET_TIMERSLACK, 1UL);
    lane->thread_id = gettid();
    atomic_store(&lane->adopted, true);
}

/* Neither the DSP nor the device is trusted to give numbers. */
static void copy_finite(float *restrict to, const float *restrict from, size_t count)
{
    memcpy(to, from, count * sizeof *to);
    for (size_t i = 0; i < count; i++)
        to[i] = fabsf(to[i]) < INFINITY ? to[i] : 0;
}

/* Returns the order's number. */
static uint32_t place_order(Lane *lane, const Beat *beat)
{
    SharedState *shared = lane->shared;
    METER_SET(shared->frame, beat->frame + lane->done);
    METER_SET(shared->delivered, lane->done);
    METER_SET(shared->count, beat->count);
    METER_SET(shared->stepped, lane->clock->stepped);
    METER_SET(shared->cue_frame, beat->cue_frame);
    atomic_store_explicit(&shared->cue, beat->cue, memory_order_release);

    /* A new DSP takes order 0 as served. */
    lane->order += lane->order == UINT32_MAX ? 2 : 1;
    atomic_store(&shared->ordered, lane->order);
    doorbell_ring(&shared->lists[LIST_REALTIME].doorbell);
    return lane->order;
}

/* Has the DSP run what is left of the beat, and collects the frames that it does. */
static Verdict exchange(Lane *lane, const Beat *beat)
{
    Clock *clock = lane->clock;
    SharedState *shared = lane->shared;
    bool carries_input = lane == clock->lanes && !sound_is_null(clock->sound, SOUND_INPUT);
    bool carries_output = lane == clock->lanes && !sound_is_null(clock->sound, SOUND_OUTPUT);
    size_t samples = clock_frame_samples(clock);
    size_t first = lane->done * samples;
    if (carries_input)
        copy_finite(shared->input + first, clock->input + first, beat->count * samples - first);
    METER_SET(shared->silent_input, !carries_input);
    METER_SET(shared->unwanted_output, !carries_output);

    int64_t started_ns = monotonic_now();
    uint32_t order = place_order(lane, beat);
    Verdict verdict = clock->stepped ? watchdog_await_steps(&lane->watchdog, order)
                                     : watchdog_await_frame(&lane->watchdog, order, started_ns);

    uint32_t delivered = atomic_load(&shared->delivered);
    if (delivered > lane->done)
        lane->done = delivered < beat->count ? delivered : beat->count;
    if (carries_output)
        copy_finite(clock->output + first, shared->output + first, lane->done * samples - first);
    return verdict;
}

static void exchange_if_attached(Lane *lane, const Beat *beat)
{
    atomic_store(&lane->on_shared_state, true);
    if (atomic_load(&lane->watchdog.attached) && exchange(lane, beat) == VERDICT_LOST)
        watchdog_kill(&lane->watchdog);
    atomic_store(&lane->on_shared_state, false);
}

void lane_run_frame(Lane *lane, const Beat *beat)
{
    lane->done = 0;
    exchange_if_attached(lane, beat);
}

/* A frame that a dying DSP did not deliver is run again on the next. */
void lane_run_batch(Lane *lane, const Beat *beat)
{
    Clock *clock = lane->clock;
    for (lane->done = 0;;) {
        uint32_t rung = atomic_load(&clock->doorbell);
        exchange_if_attached(lane, beat);
        bool attached = atomic_load(&lane->watchdog.attached);
        if (lane->done == beat->count || (!attached && atomic_load(&clock->wants_parking)))
            return;
        /* If it is attached, it stopped early for the event loop to collect its events. */
        futex_wait(&clock->doorbell, rung, attached ? monotonic_now() + CATCH_UP_NS : NO_DEADLINE);
    }
}

/* A running median: one small step towards each sample, so that a stall hardly moves it. */
static void note_overhead(Lane *lane, int64_t sample_ns)
{
    uint64_t median = METER_GET(lane->overhead_ns);
    uint64_t step = median / 32 + 16;
    if (sample_ns > (int64_t)median)
        METER_SET(lane->overhead_ns, median + step);
    else if (median > step)
        METER_SET(lane->overhead_ns, median - step);
}

void lane_meter_frame(Lane *lane, const Beat *beat)
{
    int64_t elapsed_ns = monotonic_now() - beat->started_ns;
    if (!lane->done || elapsed_ns > lane->watchdog.frame_ns)
        METER_ADD(lane->late_frames, 1);
    else
        note_overhead(lane, elapsed_ns - METER_GET(lane->shared->lists[LIST_REALTIME].tasks_ns));
}
