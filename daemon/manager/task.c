#include "task.h"

#include "fade.h"
#include "fifo.h"
#include "gpb.h"
#include "itb.h"
#include "manager/compile/compile.h"
#include "manager/compile/crossing.h"
#include "manager/compile/survey.h"
#include "manager/model/container.h"
#include "manager/model/memory.h"
#include "manager/model/parts.h"
#include "manager/model/standard.h"
#include "module.h"
#include "task_list.h"

Task *task_new(Manager *manager, Client *owner, const char *name, Problem *problem)
{
    if (!*name || strlen(name) >= kdspNameSize)
        return problem_null(problem, kdspBadArgument, "a task's name must be 1 to %d bytes long",
                            kdspNameSize - 1);
    if (owner->tasks.count >= MAX_CLIENT_TASKS)
        return problem_null(problem, kdspLimitReached, "the limit is %d tasks for a client",
                            MAX_CLIENT_TASKS);
    Task *task = or_no_memory(calloc(1, sizeof *task), problem);
    if (!task)
        return NULL;
    task->placement.home = owner->dsp;
    if (!parts_plan(manager, task, RANK_AFTER, problem)) {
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

/* ---- Inserting and removing ---- */

bool task_find_insertion(const Manager *manager, DSPTaskList list, DSPPosition position,
                         Task *reference, Insertion *insertion, Problem *problem)
{
    bool relative = position == kdspBeforeInsert || position == kdspAfterInsert;
    if (list == kdspNoList || relative != (reference != NULL))
        return problem_set(problem, kdspBadArgument,
                           "name a list, and a reference task for before and after only");
    if (reference && reference->standing.list != list)
        return problem_set(problem, kdspWrongState, "%s is not in that list", reference->name);

    *insertion = (Insertion){list, NULL, RANK_AFTER};
    if (position == kdspHeadInsert) {
        *insertion =
            (Insertion){list, LIST_MEMBER(manager->tasks[list].first, Task, link), RANK_BEFORE};
    } else if (reference) {
        bool after = position == kdspAfterInsert;
        insertion->next = after ? LIST_MEMBER(reference->link.next, Task, link) : reference;
        insertion->rank = reference->standing.rank;
        if (reference->standard)
            insertion->rank = after ? reference->standing.rank + 1 : reference->standing.rank - 1;
    }
    return true;
}

static void move_to(Manager *manager, Task *task, Insertion insertion)
{
    task_invalidate(manager, task);
    list_move(&manager->tasks[task->standing.list], &manager->tasks[insertion.list], &task->link,
              insertion.next ? &insertion.next->link : NULL);
    task->standing.list = insertion.list;
    task->standing.rank = insertion.rank;
    task_invalidate(manager, task);
    if (task->standing.list == kdspNoList) {
        crossings_release(manager, task);
        compile_forget(task);
    }
}

static bool check_runnable(const Task *task, Problem *problem)
{
    EACH_MODULE (module, task)
        if (!module_require_present(module, problem))
            return false;
    if (task->survey.blocked_by)
        return problem_set(problem, kdspITBNotOpen, "%s: %s", task->name, task->survey.blocked_by);
    return true;
}

/* Stops the tasks that now lie outside an ITB that they use. */
static void halt_stranded(Manager *manager, Client *owner)
{
    survey_lists(manager);
    LIST_EACH (Task, task, &owner->tasks, owner_link)
        if (task->standing.list != kdspNoList && task->survey.blocked_by && task_is_on(task))
            task_halt(manager, task, kdspStopITBClosed, NULL, NULL, NULL);
}

bool task_insert(Manager *manager, Task *task, Insertion insertion, Problem *problem)
{
    if (!task_require_inserted(task, false, problem))
        return false;
    if (task->modules.count == 0 && insertion.list == kdspTimeshareList)
        return problem_set(problem, kdspWrongState, "%s has no modules to run", task->name);
    if (!parts_plan(manager, task, insertion.rank, problem))
        return false;
    Insertion before = {.list = kdspNoList, .next = LIST_MEMBER(task->link.next, Task, link)};
    move_to(manager, task, insertion);
    if (!task_list_compile(manager, task_list_index(task), problem) ||
        !check_runnable(task, problem) || !standard_check_writes(manager, task, problem) ||
        !gpb_admit(manager, task, problem)) {
        move_to(manager, task, before);
        containers_drop_unsent(manager, task);
        return false;
    }
    task->standing.was_inserted = true;
    run_begin(manager, task);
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
    move_to(manager, task, (Insertion){.list = kdspNoList});
    run_end(manager, task);
    manager_notify(manager, (Notice){kdspTaskRemovedMessage, .task = task}, "%s was removed",
                   task->name);
}

void task_finish_replacement(Manager *manager, Task *task)
{
    Task *old = task->replacement.predecessor;
    if (!old)
        return;
    /* Cut short, the task need not wait for the old one to fade out. */
    run_skip_delay(task);
    fade_end(manager, task, old);
    task_dispose(manager, old);
    gpb_keep_admitted(manager, task);
    manager_notify(manager, (Notice){kdspTaskReplacedMessage, .task = task}, "%s has taken over",
                   task->name);
}

void task_remove(Manager *manager, Task *task)
{
    task_finish_replacement(manager, task);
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
        task_finish_replacement(manager, task);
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
        return problem_set(
            problem, kdspWrongState,
            "%s was not restored; mend the cause and restart rtmd, or install it again",
            task->name);
    if (compile_left_empty(task))
        task_invalidate(manager, task);
    return task_list_compile(manager, task_list_index(task), problem) &&
           check_runnable(task, problem) && (task->admitted || gpb_admit(manager, task, problem));
}

bool task_switch(Manager *manager, const Switch *switches, size_t count, Problem *problem)
{
    uint64_t admitted_before = manager->admissions;
    for (size_t i = 0; i < count; i++) {
        if (check_switch(manager, &switches[i], problem))
            continue;
        while (i-- > 0)
            if (switches[i].task->admitted > admitted_before)
                gpb_release(switches[i].task);
        return false;
    }
    for (size_t i = 0; i < count; i++) {
        Task *task = switches[i].task;
        bool active = switches[i].active;
        manager->kept_changed |= task->keeping.kept;
        /* Being faded out is no client's wish. */
        task->keeping.resumes = task->replacement.stash ? task->keeping.resumes : active;
        if (!active)
            task_finish_replacement(manager, task);
        if (active && !task->run.active)
            fifo_begin_streams(task);
        run_switch(manager, switches[i]);
    }
    run_cue_together(switches, count);
    return true;
}

void task_configure(Manager *manager, Task *task, int priority, DSPFaultAction on_fault)
{
    task->standing.priority = priority;
    task->on_fault = on_fault;
    manager->kept_changed |= task->keeping.kept;
    task_invalidate(manager, task);
}

char *outline_print(const Manager *manager, const Task *task, const cJSON *json, Problem *problem)
{
    if (!cJSON_IsObject(json))
        return problem_null(problem, kdspBadArgument, "\"outline\" must be an object");
    char *text = or_no_memory(json_print_and_delete(cJSON_Duplicate(json, true)), problem);
    if (text && memory_check(manager, task->owner, strlen(text), problem))
        return text;
    free(text);
    return NULL;
}

void outline_put(Manager *manager, Task *task, char *text)
{
    memory_account(manager, task->owner, task, task->outline ? strlen(task->outline) : 0,
                   text ? strlen(text) : 0);
    free(task->outline);
    free(task->keeping.as_built);
    task->keeping.as_built = NULL;
    task->outline = text;
    manager->kept_changed |= task->keeping.kept;
}

/* ---- Detaching ---- */

/* What the task shares with its owner's other objects, or NULL. */
static const char *find_tie(const Manager *manager, const Task *task)
{
    if (task->itbs.count > 0 || task->closes.count > 0)
        return "an ITB";
    for (Section *section = NULL; task_next_section(task, &section);) {
        if (section->fifo && !(section->fifo->implicit && fifo_end(section->fifo, section).inside))
            return "a FIFO";
        EACH_WIRE (wire, section)
            if (section_is_itb(wire->other) && wire->other->itb.opener->owner != &manager->host)
                return "an ITB";
    }
    return NULL;
}

void task_hand_over(Manager *manager, Task *task)
{
    Client *from = task->owner;
    Client *to = &manager->host;
    size_t memory = task->memory;
    for (Section *section = NULL; task_next_section(task, &section);) {
        Fifo *fifo = section->fifo;
        if (fifo && fifo->owner == from) {
            memory += fifo->block->bytes;
            fifo->owner = to;
            list_move(&from->fifos, &to->fifos, &fifo->link, NULL);
        }
    }
    from->memory -= memory;
    to->memory += memory;
    from->modules -= task->modules.count;
    to->modules += task->modules.count;
    task->owner = to;
    list_move(&from->tasks, &to->tasks, &task->owner_link, NULL);
}

static Task *find_detached(const Manager *manager, const char *name)
{
    Task *task = task_find(manager, &manager->host, name);
    return task && task->owner == &manager->host ? task : NULL;
}

bool task_check_detach(const Manager *manager, const Task *task, const Task *leaving,
                       Problem *problem)
{
    if (find_tie(manager, task))
        return problem_set(problem, kdspWrongState, "%s uses %s, so it cannot outlive its client",
                           task->name, find_tie(manager, task));
    const Task *namesake = find_detached(manager, task->name);
    if (namesake && (namesake != leaving || namesake->standard))
        return problem_set(problem, kdspNameInUse,
                           "a task named %s is already installed; choose another name%s",
                           task->name, namesake->standard ? "" : ", or replace it");
    return leaving || manager->host.tasks.count < MAX_CLIENT_TASKS ||
           problem_set(problem, kdspLimitReached, "the limit is %d detached tasks",
                       MAX_CLIENT_TASKS);
}

bool task_detach(Manager *manager, Task *task, bool replace, Problem *problem)
{
    if (!task_require_inserted(task, true, problem))
        return false;
    if (task->owner == &manager->host)
        return true;
    Task *old = replace ? find_detached(manager, task->name) : NULL;
    if (!task_check_detach(manager, task, old, problem))
        return false;
    task_finish_replacement(manager, task);
    if (old)
        task_dispose(manager, old);
    task_hand_over(manager, task);
    return true;
}
