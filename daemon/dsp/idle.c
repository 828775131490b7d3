/* Stops the frame clock and gives up the sound card while nothing needs them. */
#include "pool.h"

#include "manager/manager.h"
#include "manager/rest.h"

enum {
    QUIET_SECONDS = 3
};

void pool_consider_idling(Pool *pool)
{
    double tail_seconds = 0;
    uint64_t frame = clock_frames(pool->clock);
    if (pool->idling || pool->card_job.running || !sound_can_rest(pool->sound))
        return;
    if (!rest_is_allowed(pool->manager, &tail_seconds) || !pool_is_ready(pool) || pool->clock_held)
        pool->needed_frame = frame;

    /* A loop or a plugin may ring for longer than it says, so the output must be quiet too. */
    double frame_rate = (double)pool->sound_config.rate / pool->sound_config.frame;
    if ((double)(frame - pool->needed_frame) < (QUIET_SECONDS + tail_seconds) * frame_rate ||
        (double)frame - (double)clock_last_audible_frame(pool->clock) < QUIET_SECONDS * frame_rate)
        return;
    pool_rest_card(pool);
}

void pool_end_idling(Pool *pool)
{
    pool->needed_frame = clock_frames(pool->clock);
    if (pool->idling)
        pool_reopen_card(pool);
}
