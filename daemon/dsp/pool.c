#include "pool.h"

#include "clock/clock_memory.h"
#include "manager/manager.h"

static void on_clock_news(uv_async_t *async)
{
    Pool *pool = async->data;
    uint32_t news = clock_take_news(pool->clock);
    if (news & CLOCK_SOUND_STUCK) {
        pool->sound_stuck = true;
        dsp_reset(&pool->dsps[0], "the sound device was stuck");
    }
    if (news & CLOCK_SOUND_GONE)
        pool_drop_card(pool);

    Problem problem;
    if (news & CLOCK_SOUND_FAILED && sound_take_failure(pool->sound, &problem))
        pool_report_sound_error(pool, &problem);
    if (news & CLOCK_SKIPPED)
        manager_notify(pool->manager, (Notice){.kind = kdspFrameSkippedMessage},
                       "a frame was too late for the sound device");
    if (news & (CLOCK_WINDOW | CLOCK_STEPPED))
        pool_read_meters(pool);
    if (news & CLOCK_WINDOW)
        pool_consider_idling(pool);
    if (news & CLOCK_STEPPED) {
        EACH_DSP (dsp, pool)
            dsp_collect_events(dsp);
        pool->listener.on_stepped(pool->listener.context);
    }
}

static void wake_loop(void *context)
{
    uv_async_send(context);
}

bool pool_open(Pool *pool, Problem *problem)
{
    SharedState *shared_states[MAX_DSPS];
    pool->clock_news.data = pool->card_timer.data = pool;
    uv_timer_init(pool->loop, &pool->card_timer);
    int result = uv_async_init(pool->loop, &pool->clock_news, on_clock_news);
    if (result == 0)
        result = blocking_job_open(&pool->card_job, pool->loop, pool);
    if (result != 0)
        return problem_set(problem, kdspSystemError, "cannot watch the clock: %s",
                           uv_strerror(result));
    for (uint32_t i = 0; i < pool->manager->dsp_count; i++) {
        if (!dsp_open(&pool->dsps[pool->count++], pool, i, problem))
            return false;
        shared_states[i] = pool->dsps[i].shared;
    }
    pool->clock = clock_new(pool->sound, pool->sound_config.stepped, shared_states, pool->count,
                            wake_loop, &pool->clock_news);
    if (!pool->clock)
        return problem_set(problem, kdspSystemError, "cannot start the frame clock's threads");
    EACH_DSP (dsp, pool)
        dsp_start(dsp);
    return true;
}

bool pool_is_ready(const Pool *pool)
{
    EACH_DSP (dsp, pool)
        if (dsp->state != DSP_UP || dsp->pending.count > 0)
            return false;
    return true;
}

void pool_resume_clock(Pool *pool)
{
    EACH_DSP (dsp, pool)
        if (!dsp->ever_up)
            return;
    if (!pool->clock_held && !pool->idling && !pool->sound_stuck && !pool->card_job.running)
        clock_resume(pool->clock, &pool->sound_config);
}

bool pool_shift_sound(Pool *pool, Gear gear, Problem *problem)
{
    pool->clock_held = true;
    blocking_job_await(&pool->card_job);
    pool->idling = false;
    clock_park(pool->clock);
    bool reopened = sound_reopen(pool->sound, gear.rate, gear.frame, problem);
    pool_await_card(pool);
    if (!reopened)
        return false;
    pool->sound_config.rate = gear.rate;
    pool->sound_config.frame = gear.frame;
    return true;
}

void pool_release_clock(Pool *pool)
{
    if (pool->clock_held && !pool->sound_config.stepped)
        clock_hold_memory(pool->clock, &pool->sound_config);
    if (pool->clock_held)
        clock_resume(pool->clock, &pool->sound_config);
    pool->clock_held = false;
}

void pool_close(Pool *pool)
{
    if (!pool->loop)
        return;
    blocking_job_close(&pool->card_job);
    clock_free(pool->clock);
    pool->clock = NULL;
    EACH_DSP (dsp, pool)
        dsp_close(dsp);
    uv_close((uv_handle_t *)&pool->card_timer, NULL);
    if (pool->clock_news.loop)
        uv_close((uv_handle_t *)&pool->clock_news, NULL);
}
