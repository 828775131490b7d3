#include "replace.h"

#include "fade.h"
#include "gpb.h"
#include "manager/model/standard.h"
#include "task.h"

/* Returns whether it was inserted. `*side_by_side` says whether there is time for both. */
static bool insert(Manager *manager, Task *task, Task *old, DSPPatchPoint point, bool *side_by_side,
                   Problem *problem)
{
    Insertion insertion = standard_insertion(manager, point);
    if (point == standard_point_of(old))
        insertion.next = LIST_MEMBER(old->link.next, Task, link);
    *side_by_side = task_insert(manager, task, insertion, problem);
    if (*side_by_side || problem->code != kdspNotEnoughGPB)
        return *side_by_side;

    /* The two will never run in the same frame, so they share the old one's reservation. */
    gpb_lend(old);
    bool inserted = task_insert(manager, task, insertion, problem);
    gpb_take_back(old, task);
    return inserted;
}

bool replace_begin(Manager *manager, Task *task, Task *old, DSPPatchPoint point, Problem *problem)
{
    if (standard_point_of(old) == kdspNoPoint || old->replacement.successor)
        return problem_set(problem, kdspWrongState,
                           "%s is at no patch point, or has been replaced already", old->name);
    bool detaches = old->owner == &manager->host;
    if (!task_require_inserted(task, false, problem) ||
        (detaches && !task_check_detach(manager, task, old, problem)))
        return false;
    bool side_by_side = false;
    if (!insert(manager, task, old, point, &side_by_side, problem))
        return false;
    if (!fade_prepare(manager, task, old, problem)) {
        task_remove(manager, task);
        return false;
    }
    task_finish_replacement(manager, old);
    uint32_t delay = fade_begin(manager, task, old, side_by_side);
    Switch both[] = {{old, false, delay}, {task, true, delay}};
    if (!task_switch(manager, delay ? both : &both[1], delay ? 2 : 1, problem)) {
        fade_end(manager, task, old);
        task_remove(manager, task);
        return false;
    }
    task->replacement.predecessor = old;
    old->replacement.successor = task;
    if (detaches)
        task_hand_over(manager, task);
    task->keeping.kept = old->keeping.kept;
    if (task->replacement.faded)
        task_finish_replacement(manager, task);
    return true;
}

/* One that is still running plays on, even if it cannot be started. */
static void resume(Manager *manager, Task *old)
{
    Problem problem;
    if (old->run.reason < kdspStopBadPush &&
        !task_switch(manager, &(Switch){old, true, 0}, 1, &problem) && !old->run.active_later)
        task_halt(manager, old, kdspStopNotRestored, NULL, problem.text, NULL);
}

static void undo(Manager *manager, Task *task)
{
    Task *old = task->replacement.predecessor;
    Notice notice = {kdspReplacementFailedMessage, .task = task};
    fade_end(manager, task, old);
    resume(manager, old);
    if (task_is_on(old))
        manager_notify(manager, notice, "the new %s failed, so the old one plays on: %s",
                       task->name, task->run.reason_text);
    else
        manager_notify(manager, notice, "the new %s failed: %s; the old one has stopped too: %s",
                       task->name, task->run.reason_text, old->run.reason_text);
    task_dispose(manager, task);
}

static Task *find_replacement(const Manager *manager, bool only_if_due)
{
    LIST_EACH (Task, task, &manager->tasks[kdspRealTimeList], link) {
        const Task *old = task->replacement.predecessor;
        if (old && (!only_if_due || task->replacement.faded || !task_is_on(task) ||
                    (old->replacement.fade.kind == FADE_HAND_OVER && !task_is_on(old))))
            return task;
    }
    return NULL;
}

void replace_finish_all(Manager *manager)
{
    for (Task *task = NULL; (task = find_replacement(manager, false));)
        task_finish_replacement(manager, task);
}

void replace_settle_all(Manager *manager)
{
    for (Task *task = NULL; (task = find_replacement(manager, true));) {
        if (!task->replacement.faded && !task_is_on(task) && task->run.reason >= kdspStopBadPush)
            undo(manager, task);
        else
            task_finish_replacement(manager, task);
    }
}
