#include "pool.h"

#include "clock/clock_memory.h"
#include "manager/manager.h"
#include "manager/model/parts.h"
#include "manager/task.h"
#include "sandbox_hint.h"

enum {
    /* This many resets that nobody can be blamed for, each soon after the last, are category three.
     */
    FUTILE_RESETS = 3,
    SOON_MS = 2000,
    BACK_OFF_MS = 100,
    MAX_BACK_OFF_MS = 1000,
};

/* ---- Coming up ---- */

static void on_child_change(void *context);

static void clear_shared_state(SharedState *shared)
{
    memset(shared->lists, 0, sizeof shared->lists);
    atomic_store(&shared->ordered, 0);
    atomic_store(&shared->served, 0);
    atomic_store(&shared->cut, 0);
    atomic_store(&shared->blame, BLAME_UNKNOWN);
    atomic_store(&shared->in_hook, false);
}

static void on_back_off_over(uv_timer_t *timer)
{
    dsp_start(timer->data);
}

static void fail_to_start(Dsp *dsp, const Problem *problem)
{
    if (dsp->ever_up) {
        fprintf(stderr, "rtmd: %s\n", problem->text);
        uv_timer_start(&dsp->timer, on_back_off_over, MAX_BACK_OFF_MS, 0);
    } else {
        dsp->pool->listener.on_failed(dsp->pool->listener.context, problem);
    }
}

static bool draft_everything(Dsp *dsp, Problem *problem)
{
    for (Task *task = NULL; (task = manager_next_task(dsp->manager, task));)
        for (size_t i = 0; i < task->modules.count; i++)
            if (!task->modules.items[i]->lost &&
                instance_dsps(&task->modules.items[i]->instance) & dsp_set_of(dsp->index) &&
                !draft_again(&dsp->restoring, task->modules.items[i], problem))
                return false;
    return true;
}

void dsp_start(Dsp *dsp)
{
    char cache[16];
    Problem problem;
    snprintf(cache, sizeof cache, "%u", dsp->manager->cache_bytes);
    ChildConfig config = {dsp->pool->program, {"--cache", cache}, dsp->shared_file,
                          dsp->event_file,    on_child_change,    dsp};
    clear_shared_state(dsp->shared);
    dsp->child =
        draft_everything(dsp, &problem) ? child_start(dsp->pool->loop, &config, &problem) : NULL;
    if (!dsp->child) {
        drafts_free(dsp->manager, &dsp->restoring);
        fail_to_start(dsp, &problem);
        return;
    }
    dsp->state = DSP_SETTING_UP;
    dsp->killed_for = NULL;
    dsp->hook_hung = dsp->frames_missed = false;
    dsp_send(dsp, (Pending){.kind = COMMAND_HELLO}, (Piece[]){{0}}, -1);
    dsp_send_drafts(dsp, &dsp->restoring);
}

static void load(Dsp *dsp)
{
    for (size_t i = 0; i < dsp->restoring.count; i++) {
        const Draft *draft = &dsp->restoring.items[i];
        if (!draft_matches_module(draft))
            dsp_lose_module(dsp, draft->module,
                            draft->answer.error ? draft->answer.text : "its sections have changed");
    }
    drafts_free(dsp->manager, &dsp->restoring);

    uint64_t frame = METER_GET(dsp->shared->frame);
    for (Part *part = NULL; (part = parts_next_on(dsp->manager, dsp->index, part));) {
        Task *task = part->task;
        uint64_t due = METER_GET(dsp->shared->tasks[part->slot].due_frame);
        uint64_t left = due > frame ? due - frame : 0;
        if (!part->state_unsent && left < task->run.delay)
            task->run.delay = (uint32_t)left;
    }
    manager_order_everything(dsp->manager, dsp->index);
    dsp->state = DSP_LOADING;
    pool_sync(dsp->pool);
}

static void arrange_priority(Dsp *dsp)
{
    const SoundConfig *gear = &dsp->pool->sound_config;
    Threads threads = {dsp->child->process.pid,
                       clock_thread(dsp->pool->clock, dsp->index),
                       atomic_load(&dsp->shared->lists[LIST_REALTIME].thread),
                       atomic_load(&dsp->shared->lists[LIST_TIMESHARE].thread),
                       (int64_t)1000000 * gear->frame / gear->rate,
                       dsp->index,
                       dsp->pool->count};
    clock_hold_memory(dsp->pool->clock, gear);
    priority_arrange(&dsp->priority, &threads);
}

/* The old DSP may have died between passing a linked FIFO and saying so. */
static void find_passed_fifos(const Dsp *dsp)
{
    for (Task *task = NULL; (task = manager_next_task(dsp->manager, task));)
        for (Section *section = NULL; task_next_section(task, &section);)
            for (const Fifo *fifo = section->fifo; fifo && fifo->next; fifo = fifo->next)
                if (atomic_load(&fifo->block->header->passed))
                    dsp->pool->listener.on_fifo_passed(dsp->pool->listener.context,
                                                       fifo->object.handle);
}

static void come_up(Dsp *dsp)
{
    if (!dsp->ever_up && dsp->index == 0 && sandbox_hint(dsp->hello))
        fprintf(stderr, "rtmd: %s\n", sandbox_hint(dsp->hello));
    if (!dsp->pool->sound_config.stepped)
        arrange_priority(dsp);
    dsp->state = DSP_UP;
    dsp->ever_up = true;
    find_passed_fifos(dsp);
    clock_attach(dsp->pool->clock, dsp->index, dsp->child->process.pid);
    /* A device that stuck in the pause before this start found no DSP to be reset with. */
    if (dsp->index == 0 && dsp->pool->sound_stuck)
        pool_reopen_card(dsp->pool);
    pool_resume_clock(dsp->pool);
}

/* ---- Going down ---- */

void dsp_reset(Dsp *dsp, const char *why)
{
    if (dsp->state == DSP_DOWN)
        return;
    dsp->state = DSP_DOWN;
    dsp->killed_for = why;
    uv_timer_stop(&dsp->timer);
    child_kill(dsp->child);
}

static void announce_reset(Dsp *dsp, const char *cause)
{
    Pool *pool = dsp->pool;
    char name[16] = "the DSP";
    if (pool->count > 1)
        snprintf(name, sizeof name, "DSP %u", dsp->index);
    /* Only the first has anything to do with the sound device. */
    bool with_sound =
        dsp->index == 0 && (pool->sound_stuck || dsp->unexplained_resets >= FUTILE_RESETS);
    const char *also = with_sound ? " and the sound device" : "";
    fprintf(stderr, "rtmd: resetting %s%s: %s\n", name, also, cause);
    manager_notify(dsp->manager,
                   (Notice){.kind = with_sound ? kdspSoundResetMessage : kdspDSPResetMessage},
                   "%s%s %s reset: %s", name, also, with_sound ? "were" : "was", cause);
    if (with_sound)
        pool_reopen_card(pool);
}

static void recover(Dsp *dsp, const char *cause)
{
    uint64_t now_ms = uv_now(dsp->pool->loop);
    if (now_ms - dsp->last_reset_ms > SOON_MS)
        dsp->unexplained_resets = 0;
    dsp->last_reset_ms = now_ms;
    dsp->resets++;
    dsp->pool->resets++;
    dsp_collect_events(dsp);
    dsp->unexplained_resets = dsp_settle_blame(dsp, cause) ? 0 : dsp->unexplained_resets + 1;
    child_free(dsp->child);
    dsp->child = NULL;

    announce_reset(dsp, cause);
    /* The culprit may have parts on other DSPs. */
    pool_sync(dsp->pool);

    uint64_t wait_ms = dsp->unexplained_resets > FUTILE_RESETS
                           ? (uint64_t)(dsp->unexplained_resets - FUTILE_RESETS) * BACK_OFF_MS
                           : 0;
    if (wait_ms == 0)
        dsp_start(dsp);
    else
        uv_timer_start(&dsp->timer, on_back_off_over,
                       wait_ms < MAX_BACK_OFF_MS ? wait_ms : MAX_BACK_OFF_MS, 0);
}

static void on_exited(Dsp *dsp)
{
    char cause[128];
    dsp->state = DSP_DOWN;
    uv_timer_stop(&dsp->timer);
    clock_detach(dsp->pool->clock, dsp->index);
    if (atomic_exchange(&clock_watchdog(dsp->pool->clock, dsp->index)->has_killed, false) &&
        !dsp->killed_for) {
        dsp->frames_missed = true;
        dsp->killed_for = "it missed two frames";
    }
    /* Which command was being carried out shows in how many were answered. */
    while (dsp->child->channel->reading && channel_receive(dsp->child->channel))
        continue;
    dsp_receive(dsp);
    if (dsp->killed_for && dsp->child->signal == SIGKILL) {
        snprintf(cause, sizeof cause, "%s", dsp->killed_for);
    } else {
        dsp->killed_for = NULL;
        child_describe_end(dsp->child, cause, sizeof cause);
    }
    if (dsp->ever_up) {
        recover(dsp, cause);
        return;
    }
    Problem problem;
    problem_set(&problem, kdspSystemError, "%s did not start: %s", dsp->pool->program->path, cause);
    fail_to_start(dsp, &problem);
}

static void on_child_change(void *context)
{
    Dsp *dsp = context;
    if (dsp->child->exited) {
        on_exited(dsp);
        return;
    }
    dsp_receive(dsp);
    if (dsp->state == DSP_DOWN || dsp->pending.count > 0)
        return;
    if (dsp->state == DSP_SETTING_UP) {
        load(dsp);
        return;
    }
    if (dsp->state == DSP_LOADING)
        come_up(dsp);
    Pool *pool = dsp->pool;
    if (!pool_is_ready(pool))
        return;
    clock_cue(pool->clock, pool->cue);
    pool->listener.on_ready(pool->listener.context);
}
