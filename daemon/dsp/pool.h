/* The pool: all DSPs together, with the frame clock and the sound device that they share. */
#ifndef RTM_DAEMON_POOL_H
#define RTM_DAEMON_POOL_H

#include "base/blocking_job.h"
#include "costs_file.h"
#include "dsp.h"

typedef struct PoolListener {
    void *context;
    /* Every DSP is running, and has carried out every command. */
    void (*on_ready)(void *context);
    /* One is to be reset, and will answer no draft. If a draft's hook was the cause, `cause` says
     * how. */
    void (*on_lost)(void *context, const Draft *culprit, const char *cause);
    void (*on_fifo_passed)(void *context, uint32_t fifo);
    void (*on_faded)(void *context);
    void (*on_stepped)(void *context);
    /* One did not start, the first time. */
    void (*on_failed)(void *context, const Problem *problem);
} PoolListener;

struct Pool {
    uv_loop_t *loop;
    Manager *manager;
    Sound *sound;
    SoundConfig sound_config;
    const Executable *program;
    PoolListener listener;

    Dsp dsps[MAX_DSPS];
    uint32_t count; /* of those that have been opened */
    Clock *clock;
    uv_async_t clock_news;
    uint64_t cue; /* of the last commits, which is given once all have been taken */
    DSPError commit_result;
    uint64_t resets; /* of all DSPs */
    CostsFile costs_file;

    uv_timer_t card_timer;
    BlockingJob card_job; /* while it runs, the sound device is not the event loop's to look at */
    Problem card_problem;
    bool sound_stuck;
    bool clock_held;       /* parked for a change of gear */
    bool idling;           /* parked, with the sound card given up */
    bool card_opened;      /* by the job, or else `card_problem` says why */
    bool card_missing;     /* when it was last wanted */
    bool reopen_due;       /* after the job */
    uint64_t needed_frame; /* the last that anything had a use for */
};

#define EACH_DSP(DSP, POOL) \
    for (Dsp * (DSP) = (Dsp *)(POOL)->dsps; (DSP) < (POOL)->dsps + (POOL)->count; (DSP)++)

/* The caller fills in the members from `loop` to `listener`, and zeroes the rest. Close it whether
 * or not it opens, and keep it until the loop has run its closing callbacks. */
bool pool_open(Pool *pool, Problem *problem);
void pool_close(Pool *pool);

bool pool_is_ready(const Pool *pool);

/* Lets frames run, unless anything still holds them. */
void pool_resume_clock(Pool *pool);

/* Parks the frame clock and puts the sound device into this gear. Whether or not that succeeds,
 * frames stop until pool_release_clock, which does nothing otherwise. */
bool pool_shift_sound(Pool *pool, Gear gear, Problem *problem);
void pool_release_clock(Pool *pool);

/* ---- card.c: a sound device that comes and goes ---- */

/* Tells the log and every client. */
void pool_report_sound_error(Pool *pool, const Problem *problem);

/* Keeps looking for it, if it is missing. */
void pool_await_card(Pool *pool);
void pool_drop_card(Pool *pool);

/* Each may finish later. Frames wait for it, and requests do not. */
void pool_rest_card(Pool *pool);
void pool_reopen_card(Pool *pool);

/* ---- idle.c: no frames while nothing plays or records ---- */

void pool_consider_idling(Pool *pool);

/* Every change to the real-time list calls this, so that ramps and mail get their frames. */
void pool_end_idling(Pool *pool);

/* ---- sync.c: from the manager's orders to commands ---- */

/* Has the DSPs run the drafts' hooks. They must stay where they are until they are freed. */
void pool_send_drafts(Pool *pool, Drafts *drafts);

/* Frees them, here and on the DSPs. */
void pool_free_drafts(Pool *pool, Drafts *drafts);

/* Sends all that the manager has ordered. A DSP that is being reset gets everything afterwards. */
void pool_sync(Pool *pool);

/* What must wait until it is ready. */
void pool_settle(Pool *pool);
void pool_wake_timeshare(Pool *pool);

/* `pool->commit_result` says how it went, once the pool is ready. */
void pool_send_mail(Pool *pool, const Module *module, const void *data, size_t bytes);

/* ---- blocks.c: the DSPs' memory ---- */

/* Each gives the block a memfd. The second maps a FIFO's header too. */
bool block_share(Block *block, Problem *problem);
bool block_share_fifo(Block *block, Problem *problem);

void pool_send_new_blocks(Pool *pool);
void pool_free_old_blocks(Pool *pool);

/* ---- meters.c: time, measured and allowed ---- */

void pool_read_meters(Pool *pool);
void pool_publish_budgets(Pool *pool);

/* ---- blame.c ---- */

/* Each refuses a module that has just caused several resets. */
bool pool_check_type(const Pool *pool, const ModuleType *type, Problem *problem);
bool pool_check_task(const Pool *pool, const Task *task, Problem *problem);

#endif
