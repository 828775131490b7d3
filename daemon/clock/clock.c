#include "clock.h"

#include "base/thread.h"
#include "lockstep.h"

#include <wire/resident.h>

#include <stddef.h>
#include <stdlib.h>
#include <string.h>

enum {
    STACK_BYTES = 512 << 10,
    STACK_HELD = 64 << 10,
    LOOK_NS = 200000,
};

/* Waits until one of the clock's threads has made `flag` equal `wanted`. */
static void await_flag(Clock *clock, const _Atomic bool *flag, bool wanted)
{
    for (;;) {
        uint32_t rung = atomic_load(&clock->answered);
        if (atomic_load(flag) == wanted)
            return;
        /* Leaving the shared state rings nothing, since that happens in every frame. */
        futex_wait(&clock->answered, rung, monotonic_now() + LOOK_NS);
    }
}

static bool start_threads(Clock *clock)
{
    for (size_t i = clock->stepped && clock->lane_count > 1 ? 0 : 1; i < clock->lane_count; i++) {
        Lane *lane = &clock->lanes[i];
        lane->has_thread = thread_start(&lane->thread, STACK_BYTES, lockstep_follow, lane) == 0;
        if (!lane->has_thread)
            return false;
        await_flag(clock, &lane->adopted, true);
    }
    return thread_start(&clock->thread, STACK_BYTES, clock_run, clock) == 0;
}

static bool make_lanes(Clock *clock, SharedState *const *shared_states, size_t count)
{
    clock->lanes = calloc(count, sizeof *clock->lanes);
    for (; clock->lanes && clock->lane_count < count; clock->lane_count++) {
        Lane *lane = &clock->lanes[clock->lane_count];
        lane->clock = clock;
        lane->shared = lane->watchdog.shared = shared_states[clock->lane_count];
        lane->watchdog.stat = lane->watchdog.schedstat = -1;
        lane->overhead_ns = CLOCK_FIRST_OVERHEAD_NS;
    }
    return clock->lanes;
}

/* The main thread has ended, or never began. */
static void dismantle(Clock *clock)
{
    atomic_store(&clock->lanes_end, true);
    clock_ring(clock);
    for (size_t i = 0; i < clock->lane_count; i++) {
        if (clock->lanes[i].has_thread)
            pthread_join(clock->lanes[i].thread, NULL);
        watchdog_close_files(&clock->lanes[i].watchdog);
    }
    free(clock->lanes);
    free(clock);
}

Clock *clock_new(Sound *sound, bool stepped, SharedState *const *shared_states, size_t count,
                 void (*wake)(void *), void *context)
{
    Clock *clock = calloc(1, sizeof *clock);
    if (!clock)
        return NULL;
    clock->sound = sound;
    clock->stepped = stepped;
    clock->wake = wake;
    clock->context = context;
    atomic_store(&clock->wants_parking, true);
    if (!make_lanes(clock, shared_states, count) || !start_threads(clock)) {
        dismantle(clock);
        return NULL;
    }
    await_flag(clock, &clock->parked, true);
    return clock;
}

void clock_free(Clock *clock)
{
    if (!clock)
        return;
    atomic_store(&clock->wants_end, true);
    clock_park(clock);
    clock_ring(clock);
    pthread_join(clock->thread, NULL);
    dismantle(clock);
}

void clock_park(Clock *clock)
{
    atomic_store(&clock->wants_parking, true);
    clock_ring(clock);
    await_flag(clock, &clock->parked, true);
}

void clock_set_gear(Clock *clock, uint32_t rate, uint32_t frame, uint32_t channels)
{
    clock->rate = rate;
    clock->frame = frame;
    clock->channels = channels;
    for (size_t i = 0; i < clock->lane_count; i++)
        clock->lanes[i].watchdog.frame_ns = (int64_t)NS_PER_SECOND * frame / rate;
}

void clock_resume(Clock *clock)
{
    if (!atomic_load(&clock->parked))
        return;
    size_t bytes = clock_frame_samples(clock) * sizeof(float);
    memset(clock->input, 0, bytes);
    memset(clock->output, 0, bytes);
    memset(clock->lanes->shared->input, 0, bytes);
    atomic_store(&clock->wants_parking, false);
    atomic_store(&clock->parked, false);
    clock_ring(clock);
}

void clock_attach(Clock *clock, size_t dsp, int pid)
{
    watchdog_attach(&clock->lanes[dsp].watchdog, pid);
    clock_ring(clock);
}

void clock_detach(Clock *clock, size_t dsp)
{
    Lane *lane = &clock->lanes[dsp];
    atomic_store(&lane->watchdog.attached, false);
    /* A number that is no order's, to end a wait that is just beginning. */
    atomic_fetch_xor(&lane->shared->served, 1U << 31);
    futex_wake(&lane->shared->served);
    await_flag(clock, &lane->on_shared_state, false);
}

void clock_cue(Clock *clock, uint64_t cue)
{
    atomic_store(&clock->cue, cue);
}

void clock_step_to(Clock *clock, uint64_t target)
{
    atomic_store(&clock->target, target);
    clock_ring(clock);
}

static void hold_stack(pthread_t thread)
{
    pthread_attr_t attributes;
    void *floor = NULL;
    size_t bytes = 0;
    if (pthread_getattr_np(thread, &attributes) != 0)
        return;
    if (pthread_attr_getstack(&attributes, &floor, &bytes) == 0 && bytes >= STACK_HELD)
        resident_hold((char *)floor + bytes - STACK_HELD, STACK_HELD, true);
    pthread_attr_destroy(&attributes);
}

static void hold_lane(Lane *lane)
{
    if (lane->has_thread)
        hold_stack(lane->thread);
    resident_hold(lane, sizeof *lane, true);
    resident_hold(lane->shared, offsetof(SharedState, lists[LIST_REALTIME].events), true);
}

void clock_hold_memory(Clock *clock)
{
    SharedState *shared = clock->lanes->shared;
    size_t frame_bytes = clock_frame_samples(clock) * sizeof(float);
    resident_lock_all(MCL_CURRENT);
    hold_stack(clock->thread);
    resident_hold(clock, offsetof(Clock, input), true);
    for (size_t i = 0; i < clock->lane_count; i++)
        hold_lane(&clock->lanes[i]);
    float *const buffers[] = {clock->input, clock->output, shared->input, shared->output};
    for (size_t i = 0; i < sizeof buffers / sizeof *buffers; i++)
        resident_hold(buffers[i], frame_bytes, true);
    resident_hold_code();
}
