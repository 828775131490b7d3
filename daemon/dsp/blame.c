/* Who brought the DSP down, and keeping them from doing so without end. */
#include "pool.h"

#include "manager/manager.h"
#include "manager/task.h"

/* A module that causes this many resets, each within the time of the last, is barred for that long.
 */
enum {
    BARRING_RESETS = 8,
    BARRING_MS = 10000
};

static void note_offence(const Dsp *dsp, ModuleType *type)
{
    uint64_t now_ms = uv_now(dsp->pool->loop);
    type->resets = now_ms - type->last_reset_ms > 2ULL * BARRING_MS ? 1 : type->resets + 1;
    type->last_reset_ms = now_ms;
}

bool pool_check_type(const Pool *pool, const ModuleType *type, Problem *problem)
{
    return type->resets < BARRING_RESETS || uv_now(pool->loop) - type->last_reset_ms > BARRING_MS ||
           problem_set(problem, kdspModuleFailed,
                       "%s has brought the DSP down %u times in a row; mend it, or wait %d seconds",
                       type->name, type->resets, BARRING_MS / 1000);
}

bool pool_check_task(const Pool *pool, const Task *task, Problem *problem)
{
    for (size_t i = 0; i < task->modules.count; i++)
        if (!pool_check_type(pool, task->modules.items[i]->type, problem))
            return false;
    return true;
}

void dsp_lose_module(Dsp *dsp, Module *module, const char *cause)
{
    module->lost = true;
    task_invalidate(dsp->manager, module->task);
    if (module->task->standing.list != kdspNoList)
        task_halt(dsp->manager, module->task, kdspStopNotRestored, module, cause, NULL);
}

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
        for (size_t i = 0; i < task->modules.count; i++)
            if (task->modules.items[i]->instance.slot == slot &&
                instance_dsps(&task->modules.items[i]->instance) & dsp_set_of(dsp->index))
                return task->modules.items[i];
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
        note_offence(dsp, module->type);
    task_halt(dsp->manager, task, kdspStopReset, module, cause, NULL);
    return true;
}

/* The command that was being carried out, by the service thread or by one that its hook began. */
static Pending failed_command(const Dsp *dsp, Blame blame)
{
    Pending command =
        dsp->answered < dsp->pending.count ? dsp->pending.items[dsp->answered] : (Pending){0};
    bool began_thread = blame == BLAME_OWN_THREAD && command.draft &&
                        command.draft->instance.slot == atomic_load(&dsp->shared->thread_owner);
    return blame == BLAME_SERVICE || began_thread ? command : (Pending){0};
}

bool dsp_settle_blame(Dsp *dsp, const char *cause)
{
    Blame blame = find_blame(dsp);
    Pending command = failed_command(dsp, blame);
    const Draft *draft = command.draft;
    bool restoring = dsp->restoring.count > 0;
    dsp->answered = dsp->pending.count = 0;

    bool in_list = (blame == BLAME_REALTIME && blame_list(dsp, LIST_REALTIME, cause)) ||
                   (blame == BLAME_TIMESHARE && blame_list(dsp, LIST_TIMESHARE, cause));
    Module *module = draft && restoring ? draft->module
                     : blame == BLAME_OWN_THREAD && !draft
                         ? module_in_slot(dsp, atomic_load(&dsp->shared->thread_owner))
                         : handles_find(&dsp->manager->handles, command.module, OBJECT_MODULE);
    if (draft || module)
        note_offence(dsp, draft ? draft->module->type : module->type);
    if (module)
        dsp_lose_module(dsp, module, cause);
    drafts_free(dsp->manager, &dsp->restoring);
    dsp->pool->listener.on_lost(dsp->pool->listener.context, restoring ? NULL : draft, cause);
    return in_list || draft || module;
}
