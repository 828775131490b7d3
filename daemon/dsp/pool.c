#include "pool.h"

#include "clock/transport.h"
#include "dsp.h"
#include "events.h"
#include "manager/fifo.h"
#include "manager/manager.h"
#include "manager/rest.h"
#include "meters.h"
#include "socket.h"

static void end_window(Pool *pool)
{
    double tail_seconds = 0;
    pool_learn_costs(pool);
    pool_sync(pool);
    costs_file_update(&pool->costs_file);
    pool_average_loads(pool);
    bool needed = !rest_is_allowed(pool->manager, &tail_seconds) || !pool_is_ready(pool);
    transport_consider_idling(pool->transport, needed, tail_seconds);
}

/* Stepped frames run with warm caches, and cost too little to learn anything from. */
static void end_steps(Pool *pool)
{
    pool_average_loads(pool);
    EACH_DSP (dsp, pool)
        dsp_collect_events(dsp);
    pool->listener.on_stepped(pool->listener.context);
}

static void on_clock_news(void *context, uint32_t news)
{
    Pool *pool = context;
    if (news & CLOCK_SOUND_STUCK)
        dsp_reset(&pool->dsps[0], "the sound device was stuck");
    if (news & CLOCK_WINDOW)
        end_window(pool);
    if (news & CLOCK_STEPPED)
        end_steps(pool);
}

static void on_clock_message(void *context, DSPMessageKind kind, const char *text)
{
    const Pool *pool = context;
    manager_notify(pool->manager, (Notice){.kind = kind}, "%s", text);
}

bool pool_open(Pool *pool, Problem *problem)
{
    SharedState *shared_states[MAX_DSPS];
    for (uint32_t i = 0; i < pool->manager->dsp_count; i++) {
        if (!dsp_open(&pool->dsps[pool->count++], pool, i, problem))
            return false;
        shared_states[i] = pool->dsps[i].shared;
    }
    TransportListener listener = {pool, on_clock_news, on_clock_message};
    if (!transport_open(pool->transport, pool->loop, shared_states, pool->count, listener, problem))
        return false;
    EACH_DSP (dsp, pool)
        dsp->lane = &pool->transport->clock->lanes[dsp->index];
    EACH_DSP (dsp, pool)
        dsp_start(dsp);
    return true;
}

void pool_close(Pool *pool)
{
    if (pool->transport)
        transport_close(pool->transport);
    EACH_DSP (dsp, pool)
        dsp_close(dsp);
}

void pool_wake_timeshare(Pool *pool)
{
    EACH_DSP (dsp, pool)
        doorbell_ring(&dsp->shared->lists[LIST_TIMESHARE].doorbell);
}

void pool_settle(Pool *pool)
{
    /* A slow reader that has left makes room, which a timeshare task may be waiting for. */
    if (fifo_settle_all(pool->manager))
        pool_wake_timeshare(pool);
}

bool pool_shift(Pool *pool, Gear gear, Problem *problem)
{
    return transport_shift(pool->transport, gear.rate, gear.frame, problem);
}

void pool_end_shift(Pool *pool)
{
    transport_release(pool->transport, PARKED_FOR_GEAR);
}

void pool_step_to(Pool *pool, uint64_t target)
{
    clock_step_to(pool->transport->clock, target);
}

uint64_t pool_steps_done(const Pool *pool)
{
    return atomic_load(&pool->transport->clock->steps_done);
}

bool pool_is_idle(const Pool *pool)
{
    return pool->transport->parked_for & PARKED_IDLE;
}

uint64_t dsp_late_frames(const Dsp *dsp)
{
    return METER_GET(dsp->lane->late_frames);
}
