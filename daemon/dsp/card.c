/* Doing without a sound card that is unplugged or busy, and taking it when it can be had. */
#include "pool.h"

#include "manager/manager.h"

enum {
    /* No event says that a card has come free, or that a sound server is back. */
    LOOK_MS = 500
};

void pool_report_sound_error(Pool *pool, const Problem *problem)
{
    fprintf(stderr, "rtmd: %s\n", problem->text);
    manager_notify(pool->manager, (Notice){.kind = kdspSoundErrorMessage}, "%s", problem->text);
}

/* A sound server that plays into rtmd answers nobody while it waits for rtmd's answer, and a
 * program that is asked for its card may be slow. */
static void use_card(Pool *pool, BlockingJobStep *work, BlockingJobStep *then)
{
    uv_timer_stop(&pool->card_timer);
    blocking_job_run(&pool->card_job, work, then, sound_may_wait(pool->sound));
}

static void resume(void *context)
{
    Pool *pool = context;
    if (pool->reopen_due) {
        pool_reopen_card(pool);
        return;
    }
    pool_resume_clock(pool);
    pool_await_card(pool);
}

static void find(void *context)
{
    Pool *pool = context;
    pool->card_opened = sound_find(pool->sound);
}

static void take_found(void *context)
{
    Pool *pool = context;
    if (pool->card_opened) {
        clock_park(pool->clock);
        sound_take_found(pool->sound);
    }
    resume(pool);
}

static void look(uv_timer_t *timer)
{
    use_card(timer->data, find, take_found);
}

void pool_await_card(Pool *pool)
{
    bool was_missing = pool->card_missing;
    uv_timer_stop(&pool->card_timer);
    if (pool->idling)
        return;
    pool->card_missing = sound_is_missing(pool->sound);
    if (pool->card_missing) {
        uv_timer_start(&pool->card_timer, look, LOOK_MS, 0);
    } else if (was_missing) {
        fputs("rtmd: the sound device is back\n", stderr);
        manager_notify(pool->manager, (Notice){.kind = kdspSoundBackMessage},
                       "the sound device is back");
    }
}

void pool_drop_card(Pool *pool)
{
    Problem problem;
    blocking_job_await(&pool->card_job);
    clock_park(pool->clock);
    if (sound_drop_gone(pool->sound, &problem))
        pool_report_sound_error(pool, &problem);
    resume(pool);
}

static void rest(void *context)
{
    const Pool *pool = context;
    sound_rest(pool->sound);
}

void pool_rest_card(Pool *pool)
{
    clock_park(pool->clock);
    pool->idling = true;
    use_card(pool, rest, resume);
}

static void reopen(void *context)
{
    Pool *pool = context;
    pool->card_opened = sound_reopen(pool->sound, pool->sound_config.rate, pool->sound_config.frame,
                                     &pool->card_problem);
}

static void take_reopened(void *context)
{
    Pool *pool = context;
    if (!pool->card_opened)
        pool_report_sound_error(pool, &pool->card_problem);
    resume(pool);
}

void pool_reopen_card(Pool *pool)
{
    pool->sound_stuck = pool->idling = false;
    pool->reopen_due = pool->card_job.running;
    if (pool->reopen_due)
        return;
    clock_park(pool->clock);
    use_card(pool, reopen, take_reopened);
}
