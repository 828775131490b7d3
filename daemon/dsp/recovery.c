#include "recovery.h"

#include "clock/transport.h"
#include "events.h"
#include "manager/dsp_events.h"
#include "manager/manager.h"
#include "manager/model/parts.h"
#include "manager/task.h"
#include "sync.h"

enum {
    /* After this many resets with no culprit, each soon after the last, the sound device is
     * suspected. */
    FUTILE_RESETS = 3,
    SOON_MS = 2000,
    BACK_OFF_MS = 100,
};

/* ---- Who brought it down ---- */

static Task *running_task(const Dsp *dsp, ListIndex list)
{
    uint32_t slot = (uint32_t)atomic_load(&dsp->shared->lists[list].running) - 1;
    for (Task *task = NULL; (task = manager_next_task(dsp->manager, task));)
        EACH_PART (part, task)
            if (part->slot == slot && part->dsp == dsp->index &&
                task->standing.list != kdspNoList && task_list_index(task) == list &&
                !task->standard)
                return task;
    return NULL;
}

static Module *module_in_slot(const Dsp *dsp, uint32_t slot)
{
    for (Task *task = NULL; (task = manager_next_task(dsp->manager, task));)
        EACH_MODULE (module, task)
            if (module->instance.slot == slot &&
                instance_dsps(&module->instance) & dsp_set_of(dsp->index))
                return module;
    return NULL;
}

/* Which thread it was. A signal from outside is nobody's fault, until it recurs. */
static Blame find_blame(const Dsp *dsp)
{
    const SharedState *shared = dsp->shared;
    bool in_hook = atomic_load(&shared->in_hook);
    if (dsp->hook_hung)
        return in_hook ? BLAME_SERVICE : BLAME_TIMESHARE;
    if (dsp->killed_for)
        return dsp->frames_missed ? BLAME_REALTIME : BLAME_UNKNOWN;
    if (atomic_load(&shared->blame) != BLAME_UNKNOWN)
        return (Blame)atomic_load(&shared->blame);
    if ((dsp->child->signal == SIGKILL || dsp->child->signal == SIGTERM) &&
        dsp->unexplained_resets == 0)
        return BLAME_UNKNOWN;
    return in_hook                            ? BLAME_SERVICE
           : running_task(dsp, LIST_REALTIME) ? BLAME_REALTIME
                                              : BLAME_TIMESHARE;
}

static bool blame_list(Dsp *dsp, ListIndex list, const char *cause)
{
    Task *task = running_task(dsp, list);
    if (!task)
        return false;
    const Module *module = module_in_slot(dsp, METER_GET(dsp->shared->lists[list].instance));
    module = module && module->task == task ? module : NULL;
    if (module)
        module_type_note_reset(module->type, uv_now(dsp->pool->loop));
    task_halt(dsp->manager, task, kdspStopReset, module, cause, NULL);
    return true;
}

/* The command that was being carried out, by the service thread or by one that its hook began. */
static SentCommand failed_command(const Dsp *dsp, Blame blame)
{
    SentCommand command =
        dsp->answered < dsp->sent.count ? dsp->sent.items[dsp->answered] : (SentCommand){0};
    bool began_thread = blame == BLAME_OWN_THREAD && command.draft &&
                        command.draft->instance.slot == atomic_load(&dsp->shared->thread_owner);
    return blame == BLAME_SERVICE || began_thread ? command : (SentCommand){0};
}

/* Stops the culprit, and says whether one was found. */
static bool settle_blame(Dsp *dsp, const char *cause)
{
    Blame blame = find_blame(dsp);
    SentCommand command = failed_command(dsp, blame);
    const Draft *draft = command.draft;
    bool restoring = dsp->restoring.count > 0;
    dsp->answered = dsp->sent.count = 0;

    bool in_list = (blame == BLAME_REALTIME && blame_list(dsp, LIST_REALTIME, cause)) ||
                   (blame == BLAME_TIMESHARE && blame_list(dsp, LIST_TIMESHARE, cause));
    Module *module = draft && restoring ? draft->module
                     : blame == BLAME_OWN_THREAD && !draft
                         ? module_in_slot(dsp, atomic_load(&dsp->shared->thread_owner))
                         : handles_find(&dsp->manager->handles, command.module, OBJECT_MODULE);
    if (draft || module)
        module_type_note_reset(draft ? draft->module->type : module->type, uv_now(dsp->pool->loop));
    if (module)
        module_note_lost(dsp->manager, module, cause);
    drafts_free(dsp->manager, &dsp->restoring);
    dsp->pool->listener.on_lost(dsp->pool->listener.context, restoring ? NULL : draft, cause);
    return in_list || draft || module;
}

/* ---- The reset ---- */

static void announce_reset(Dsp *dsp, const char *cause)
{
    Pool *pool = dsp->pool;
    char name[16] = "the DSP";
    if (pool->count > 1)
        snprintf(name, sizeof name, "DSP %u", dsp->index);
    /* Only the first has anything to do with the sound device. */
    bool with_sound = dsp->index == 0 && (pool->transport->parked_for & PARKED_STUCK ||
                                          dsp->unexplained_resets >= FUTILE_RESETS);
    const char *also = with_sound ? " and the sound device" : "";
    fprintf(stderr, "rtmd: resetting %s%s: %s\n", name, also, cause);
    manager_notify(dsp->manager,
                   (Notice){.kind = with_sound ? kdspSoundResetMessage : kdspDSPResetMessage},
                   "%s%s %s reset: %s", name, also, with_sound ? "were" : "was", cause);
    if (with_sound)
        transport_reopen(pool->transport);
}

uint64_t recovery_begin(Dsp *dsp, const char *cause)
{
    uint64_t now_ms = uv_now(dsp->pool->loop);
    if (now_ms - dsp->last_reset_ms > SOON_MS)
        dsp->unexplained_resets = 0;
    dsp->last_reset_ms = now_ms;
    dsp->resets++;
    dsp->pool->resets++;
    dsp_collect_events(dsp);
    dsp->unexplained_resets = settle_blame(dsp, cause) ? 0 : dsp->unexplained_resets + 1;
    child_free(dsp->child);
    dsp->child = NULL;

    announce_reset(dsp, cause);
    /* The culprit may have parts on other DSPs. */
    pool_sync(dsp->pool);

    uint64_t wait_ms = dsp->unexplained_resets > FUTILE_RESETS
                           ? (uint64_t)(dsp->unexplained_resets - FUTILE_RESETS) * BACK_OFF_MS
                           : 0;
    return wait_ms < RECOVERY_LONGEST_WAIT_MS ? wait_ms : RECOVERY_LONGEST_WAIT_MS;
}

/* ---- Restoring ---- */

bool recovery_draft(Dsp *dsp, Problem *problem)
{
    for (Task *task = NULL; (task = manager_next_task(dsp->manager, task));)
        EACH_MODULE (module, task)
            if (!module->lost && instance_dsps(&module->instance) & dsp_set_of(dsp->index) &&
                !draft_again(&dsp->restoring, module, problem))
                return false;
    return true;
}

void recovery_load(Dsp *dsp)
{
    for (size_t i = 0; i < dsp->restoring.count; i++) {
        const Draft *draft = &dsp->restoring.items[i];
        if (!draft_matches_module(draft))
            module_note_lost(dsp->manager, draft->module,
                             draft->answer.error ? draft->answer.text
                                                 : "its sections have changed");
    }
    drafts_free(dsp->manager, &dsp->restoring);

    uint64_t frame = METER_GET(dsp->shared->frame);
    for (Part *part = NULL; (part = parts_next_on(dsp->manager, dsp->index, part));) {
        uint64_t due = METER_GET(dsp->shared->tasks[part->slot].due_frame);
        part_note_reset(part, short_of(due, frame));
    }
    manager_order_everything(dsp->manager, dsp->index);
    dsp->state = DSP_LOADING;
    pool_sync(dsp->pool);
}

void recovery_find_passed_fifos(const Dsp *dsp)
{
    for (Task *task = NULL; (task = manager_next_task(dsp->manager, task));)
        for (Section *section = NULL; task_next_section(task, &section);)
            for (const Fifo *fifo = section->fifo; fifo && fifo->next; fifo = fifo->next)
                if (atomic_load(&fifo->block->header->passed))
                    dsp->pool->listener.on_fifo_passed(dsp->pool->listener.context,
                                                       fifo->object.handle);
}
