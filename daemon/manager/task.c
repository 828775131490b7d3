#include "task.h"

#include "connect.h"
#include "fifo.h"
#include "gpb.h"
#include "itb.h"
#include "manager.h"
#include "manager/compile/compile.h"
#include "manager/compile/crossing.h"
#include "manager/model/parts.h"
#include "manager/model/standard.h"
#include "module.h"
#include "outline.h"
#include "replace.h"
#include "task_list.h"

#define REASON_TEXT(SYMBOL, NUMBER, NAME, TEXT) [NUMBER] = (TEXT),
static const char *const reason_texts[] = {DSP_STOP_REASONS(REASON_TEXT)};

Task *task_new(Manager *manager, Client *owner, const char *name, Problem *problem)
{
    if (!*name || strlen(name) >= kdspNameSize) {
        problem_set(problem, kdspBadArgument, "a task's name must be 1 to %d bytes long",
                    kdspNameSize - 1);
        return NULL;
    }
    Task *task = calloc(1, sizeof *task);
    if (!task) {
        problem_no_memory(problem);
        return NULL;
    }
    task->placement.home = owner->dsp;
    if (!(owner->tasks.count < MAX_CLIENT_TASKS ||
          problem_set(problem, kdspLimitReached, "the limit is %d tasks for a client",
                      MAX_CLIENT_TASKS)) ||
        !parts_plan(manager, task, RANK_AFTER, problem)) {
        free(task);
        return NULL;
    }
    task->owner = owner;
    snprintf(task->name, sizeof task->name, "%s", name);
    handles_add(&manager->handles, &task->object, OBJECT_TASK);
    list_insert(&manager->tasks[kdspNoList], &task->link, NULL);
    list_insert(&owner->tasks, &task->owner_link, NULL);
    return task;
}

Task *task_find(const Manager *manager, const Client *client, const char *name)
{
    Task *found = NULL;
    for (Task *task = NULL; (task = manager_next_task(manager, task));) {
        if (strcmp(task->name, name) != 0 || task->replacement.successor)
            continue;
        if (task->owner == client)
            return task;
        if (!found || (task->owner == &manager->host && !task->standard))
            found = task;
    }
    return found;
}

bool task_require_inserted(const Task *task, bool inserted, Problem *problem)
{
    if ((task->standing.list != kdspNoList) == inserted)
        return true;
    return problem_set(problem, kdspWrongState,
                       inserted ? "%s is in no task list; insert it first"
                                : "%s is in a task list; remove it first",
                       task->name);
}

static void set_state(Manager *manager, Task *task, bool now, bool later, uint32_t delay)
{
    task->run.active = now;
    task->run.active_later = later;
    task->run.was_started |= later;
    task->run.delay = delay;
    task->run.serial = ++manager->task_serial;
    task_order_state(manager, task);
}

static void set_reason(Task *task, DSPStopReason reason)
{
    task->run.reason = reason;
    *task->run.culprit = '\0';
    snprintf(task->run.reason_text, sizeof task->run.reason_text, "%s", reason_texts[reason]);
}

/* ---- Inserting and removing ---- */

bool task_place(const Manager *manager, DSPTaskList list, DSPPosition position, Task *reference,
                Placement *placement, Problem *problem)
{
    bool relative = position == kdspBeforeInsert || position == kdspAfterInsert;
    if (list == kdspNoList || relative != (reference != NULL))
        return problem_set(problem, kdspBadArgument,
                           "name a list, and a reference task for before and after only");
    if (reference && reference->standing.list != list)
        return problem_set(problem, kdspWrongState, "%s is not in that list", reference->name);

    *placement = (Placement){list, NULL, RANK_AFTER};
    if (position == kdspHeadInsert) {
        *placement =
            (Placement){list, LIST_MEMBER(manager->tasks[list].first, Task, link), RANK_BEFORE};
    } else if (reference) {
        bool after = position == kdspAfterInsert;
        placement->next = after ? LIST_MEMBER(reference->link.next, Task, link) : reference;
        placement->rank = reference->standing.rank;
        if (reference->standard)
            placement->rank = after ? reference->standing.rank + 1 : reference->standing.rank - 1;
    }
    return true;
}

static void move_to(Manager *manager, Task *task, Placement placement)
{
    task_invalidate(manager, task);
    list_move(&manager->tasks[task->standing.list], &manager->tasks[placement.list], &task->link,
              placement.next ? &placement.next->link : NULL);
    task->standing.list = placement.list;
    task->standing.rank = placement.rank;
    task_invalidate(manager, task);
    if (task->standing.list == kdspNoList) {
        crossings_release(manager, task);
        compile_forget(task);
    }
}

static bool check_runnable(const Task *task, Problem *problem)
{
    for (size_t i = 0; i < task->modules.count; i++)
        if (!module_require_present(task->modules.items[i], problem))
            return false;
    if (task->standing.blocked_by)
        return problem_set(problem, kdspITBNotOpen, "%s: %s", task->name,
                           task->standing.blocked_by);
    return true;
}

/* Stops the tasks that now lie outside an ITB that they use. */
static void halt_stranded(Manager *manager, Client *owner)
{
    itb_survey(manager);
    LIST_EACH (Task, task, &owner->tasks, owner_link)
        if (task->standing.list != kdspNoList && task->standing.blocked_by &&
            (task->run.active || task->run.active_later))
            task_halt(manager, task, kdspStopITBClosed, NULL, NULL, NULL);
}

bool task_insert(Manager *manager, Task *task, Placement placement, Problem *problem)
{
    if (!task_require_inserted(task, false, problem))
        return false;
    if (task->modules.count == 0 && placement.list == kdspTimeshareList)
        return problem_set(problem, kdspWrongState, "%s has no modules to run", task->name);
    if (!parts_plan(manager, task, placement.rank, problem))
        return false;
    Placement before = {.list = kdspNoList, .next = LIST_MEMBER(task->link.next, Task, link)};
    move_to(manager, task, placement);
    if (!task_list_compile(manager, task_list_index(task), problem) ||
        !check_runnable(task, problem) || !standard_check_writes(manager, task, problem) ||
        !gpb_admit(manager, task, problem)) {
        move_to(manager, task, before);
        connect_drop_unsent(manager, task);
        return false;
    }
    task->standing.was_inserted = true;
    set_state(manager, task, false, false, 0);
    set_reason(task, kdspNotStopped);
    manager_notify(manager, (Notice){kdspTaskInsertedMessage, .task = task}, "%s was inserted",
                   task->name);
    if (task->closes.count > 0)
        halt_stranded(manager, task->owner);
    return true;
}

static void take_out(Manager *manager, Task *task)
{
    if (task->standing.list == kdspNoList)
        return;
    gpb_release(task);
    manager->kept_changed |= task->keeping.kept;
    task->keeping.kept = false;
    move_to(manager, task, (Placement){.list = kdspNoList});
    if (task->run.active)
        set_reason(task, kdspStopRequested);
    task->run.active = task->run.active_later = false;
    task->run.serial = ++manager->task_serial;
    manager_notify(manager, (Notice){kdspTaskRemovedMessage, .task = task}, "%s was removed",
                   task->name);
}

void task_remove(Manager *manager, Task *task)
{
    replace_finish(manager, task);
    take_out(manager, task);
    if (task->itbs.count > 0)
        halt_stranded(manager, task->owner);
}

static void free_task(Manager *manager, Task *task)
{
    while (task->modules.count > 0)
        module_unload(manager, task->modules.items[task->modules.count - 1]);
    itb_forget_task(manager, task);
    list_remove(&manager->tasks[kdspNoList], &task->link);
    list_remove(&task->owner->tasks, &task->owner_link);
    handles_remove(&manager->handles, &task->object);
    parts_free(manager, task);
    outline_put(manager, task, NULL);
    free(task->modules.items);
    cJSON_Delete(task->keeping.unrestored);
    free(task);
}

void task_dispose(Manager *manager, Task *task)
{
    task_remove(manager, task);
    free_task(manager, task);
}

void task_dispose_all(Manager *manager, Client *owner)
{
    LIST_EACH (Task, task, &owner->tasks, owner_link)
        replace_finish(manager, task);
    LIST_EACH (Task, task, &owner->tasks, owner_link)
        take_out(manager, task);
    for (Link *link = owner->tasks.last; link;) {
        Task *task = LIST_MEMBER(link, Task, owner_link);
        link = link->previous;
        free_task(manager, task);
    }
}

/* ---- Starting and stopping ---- */

static bool check_switch(Manager *manager, const Switch *wanted, Problem *problem)
{
    Task *task = wanted->task;
    if (!task_require_inserted(task, true, problem))
        return false;
    if (wanted->delay > 0 && task->standing.list != kdspRealTimeList)
        return problem_set(problem, kdspWrongState, "%s is not a real-time task", task->name);
    if (!wanted->active)
        return true;
    if (task->keeping.unrestored)
        return problem_set(problem, kdspWrongState,
                           "%s was not restored; install it again, or remove it", task->name);
    if (compile_left_empty(task))
        task_invalidate(manager, task);
    return task_list_compile(manager, task_list_index(task), problem) &&
           check_runnable(task, problem) &&
           (task->placement.admitted || gpb_admit(manager, task, problem));
}

/* A player that crosses DSPs is heard later than it starts, so the other tasks wait for it. */
static uint32_t lead_of(const Task *task)
{
    return task->standing.rank == RANK_PLAY ? task->placement.latency : 0;
}

static void cue_together(const Switch *switches, size_t count)
{
    uint32_t longest = 0;
    bool spans = false;
    for (size_t i = 0; i < count; i++) {
        const Task *task = switches[i].task;
        longest = lead_of(task) > longest ? lead_of(task) : longest;
        spans |=
            task->placement.parts.count > 1 ||
            task->placement.parts.items[0].dsp != switches[0].task->placement.parts.items[0].dsp;
    }
    for (size_t i = 0; spans && i < count; i++) {
        switches[i].task->run.cued = true;
        switches[i].task->run.cue_lag = longest - lead_of(switches[i].task);
    }
}

bool task_switch(Manager *manager, const Switch *switches, size_t count, Problem *problem)
{
    uint64_t admitted_before = manager->admissions;
    for (size_t i = 0; i < count; i++) {
        if (check_switch(manager, &switches[i], problem))
            continue;
        while (i-- > 0)
            if (switches[i].task->placement.admitted > admitted_before)
                gpb_release(switches[i].task);
        return false;
    }
    for (size_t i = 0; i < count; i++) {
        Task *task = switches[i].task;
        bool active = switches[i].active;
        bool was_active = task->run.active;
        manager->kept_changed |= task->keeping.kept;
        /* Being faded out is no client's wish. */
        task->keeping.resumes = task->replacement.stash ? task->keeping.resumes : active;
        if (!active)
            replace_finish(manager, task);
        if (active && !was_active)
            fifo_begin_streams(task);
        set_state(manager, task, switches[i].delay ? was_active : active, active,
                  switches[i].delay);
        if (active) {
            set_reason(task, kdspNotStopped);
            manager_notify(manager, (Notice){kdspTaskActiveMessage, .task = task}, "%s was started",
                           task->name);
        } else if (was_active && !task->run.active) {
            set_reason(task, kdspStopRequested);
            manager_notify(manager, (Notice){kdspTaskInactiveMessage, .task = task, .asked = true},
                           "%s was stopped", task->name);
        }
    }
    cue_together(switches, count);
    return true;
}

void task_halt(Manager *manager, Task *task, DSPStopReason reason, const Module *culprit,
               const char *detail, const uint64_t *frame)
{
    set_state(manager, task, false, false, 0);
    if (reason >= kdspStopBadPush)
        gpb_release(task);
    task->run.reason = reason;
    snprintf(task->run.culprit, sizeof task->run.culprit, "%s", culprit ? culprit->id : "");
    snprintf(task->run.reason_text, sizeof task->run.reason_text, "%s%s%s%s%s",
             reason_texts[reason], culprit ? ", in module " : "", culprit ? culprit->id : "",
             detail ? ": " : "", detail ? detail : "");
    Notice notice = {kdspTaskInactiveMessage, .task = task, .module = culprit, .frame = frame};
    manager_notify(manager, notice, "%s is inactive: %s", task->name, task->run.reason_text);
}

/* ---- Settings ---- */

bool task_set_placement(Task *task, bool anywhere, uint32_t split, Problem *problem)
{
    if (split > MAX_DSPS && split != kdspSplitAsNeeded)
        return problem_set(problem, kdspBadArgument, "a task can be split over %d DSPs at most",
                           MAX_DSPS);
    if (split > 1 && !anywhere)
        return problem_set(problem, kdspBadArgument,
                           "a task that is split must be free to go anywhere");
    if (!task_require_inserted(task, false, problem))
        return false;
    task->placement.anywhere = anywhere;
    task->placement.split = split;
    return true;
}

void task_configure(Manager *manager, Task *task, int priority, DSPFaultAction on_fault)
{
    task->standing.priority = priority;
    task->on_fault = on_fault;
    manager->kept_changed |= task->keeping.kept;
    task_invalidate(manager, task);
}
