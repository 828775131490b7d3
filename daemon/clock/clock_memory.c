#include "clock_memory.h"

#include "state.h"

#include <wire/resident.h>

#include <stddef.h>

enum {
    STACK_HELD = 64 << 10
};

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

void clock_hold_memory(Clock *clock, const SoundConfig *gear)
{
    SharedState *shared = clock->lanes->shared;
    size_t frame_bytes = (size_t)gear->frame * gear->channels * sizeof(float);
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
