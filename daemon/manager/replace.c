#include "replace.h"

#include "detach.h"
#include "gpb.h"
#include "manager.h"
#include "manager/model/memory.h"
#include "manager/model/standard.h"
#include "task.h"

#define FADE_SECONDS 0.04
/* A task that starts in the middle of a sound rings at first, so it is not heard at once. */
#define LEAST_WARM_UP_SECONDS 0.01
#define MOST_WARM_UP_SECONDS 0.1

static uint32_t frames_in(const Manager *manager, double seconds)
{
    return (uint32_t)ceil(fmin(seconds, 60) * manager->gear.rate / manager->gear.frame);
}

static double latency_seconds(const Manager *manager, const Task *task)
{
    /* Its parts start on a cue, which comes a frame later. */
    uint32_t frames = task->placement.parts.count > 1 ? task->placement.latency + 1 : 0;
    double longest = 0;
    for (size_t i = 0; i < task->modules.count; i++) {
        const Module *module = task->modules.items[i];
        longest = fmax(longest, (module->arrival + module->design.latency) / module->instance.rate);
    }
    return longest + (double)frames * manager->gear.frame / manager->gear.rate;
}

static double warm_up_seconds(const Manager *manager, const Task *task)
{
    double tail = LEAST_WARM_UP_SECONDS;
    for (size_t i = 0; i < task->modules.count; i++)
        tail += task->modules.items[i]->design.tail / task->modules.items[i]->instance.rate;
    return latency_seconds(manager, task) + fmin(tail, MOST_WARM_UP_SECONDS);
}

static Fade fade_of(const Manager *manager, const Task *task, FadeKind kind, const Block *stash,
                    uint32_t delay)
{
    const Section *itb = standard_itb_for(manager, task);
    if (!itb)
        return (Fade){.kind = FADE_NONE};
    return (Fade){.kind = kind,
                  .delay = delay,
                  .frames = frames_in(manager, FADE_SECONDS),
                  .stash = stash->slot,
                  .itb = itb->itb.address,
                  .channels = itb->shape.channels,
                  .length = itb->shape.length,
                  .stride = (uint32_t)section_stride(itb)};
}

/* Returns whether it was inserted. `*side_by_side` says whether there is time for both. */
static bool insert(Manager *manager, Task *task, Task *old, DSPPatchPoint point, bool *side_by_side,
                   Problem *problem)
{
    Placement placement = standard_placement(manager, point);
    if (point == standard_point_of(old))
        placement.next = LIST_MEMBER(old->link.next, Task, link);
    *side_by_side = task_insert(manager, task, placement, problem);
    if (*side_by_side || problem->code != kdspNotEnoughGPB)
        return *side_by_side;

    /* The two will never run in the same frame, so they share the old one's reservation. */
    GpbLoan loan = gpb_lend(old);
    bool inserted = task_insert(manager, task, placement, problem);
    gpb_take_back(old, task, &loan);
    return inserted;
}

static bool cross_fade(Manager *manager, Task *task, Task *old, Problem *problem)
{
    old->replacement.fade = fade_of(manager, old, FADE_HAND_OVER, old->replacement.stash, 0);
    task->replacement.fade = fade_of(manager, task, FADE_TAKE_OVER, old->replacement.stash,
                                     frames_in(manager, warm_up_seconds(manager, task)));
    task_order_state(manager, old);
    return task_switch(manager, &(Switch){task, true, 0}, 1, problem);
}

/* Between two inserts at one point lies silence. Otherwise it is the signal without either. */
static bool fade_out_and_in(Manager *manager, Task *task, Task *old, Problem *problem)
{
    uint32_t out_frames = frames_in(manager, FADE_SECONDS);
    old->replacement.fade = fade_of(manager, old, FADE_OUT, old->replacement.stash, 0);
    task->replacement.fade =
        fade_of(manager, task, FADE_IN, old->replacement.stash,
                out_frames + frames_in(manager, latency_seconds(manager, task)));
    old->replacement.fade.silent = task->replacement.fade.silent =
        old->standing.rank == task->standing.rank && old->standing.rank != RANK_PLAY;
    return task_switch(manager, (Switch[]){{old, false, out_frames}, {task, true, out_frames}}, 2,
                       problem);
}

static bool start(Manager *manager, Task *task, Task *old, bool side_by_side, Problem *problem)
{
    bool sounds = standard_itb_for(manager, task) || standard_itb_for(manager, old);
    if (!old->run.active || !sounds) {
        task->replacement.faded = true;
        return task_switch(manager, &(Switch){task, true, 0}, 1, problem);
    }
    old->replacement.stash =
        block_new(manager, old->owner, old, 2 * section_bytes(manager->sound_output), problem);
    if (!old->replacement.stash)
        return false;
    block_want(manager, old->replacement.stash, dsp_set_of(0));
    bool started = side_by_side && task->standing.rank == old->standing.rank
                       ? cross_fade(manager, task, old, problem)
                       : fade_out_and_in(manager, task, old, problem);
    /* It reports the end of the fade, even if it only listens. */
    if (task->replacement.fade.kind == FADE_NONE)
        task->replacement.fade =
            (Fade){.kind = FADE_WAIT, .frames = frames_in(manager, FADE_SECONDS)};
    return started;
}

static void part(Manager *manager, Task *task, Task *old)
{
    block_retire(manager, old->owner, old, old->replacement.stash);
    old->replacement.stash = NULL;
    task->replacement.predecessor = old->replacement.successor = NULL;
    task->replacement.fade = old->replacement.fade = (Fade){.kind = FADE_NONE};
    task->replacement.faded = false;
    task_order_state(manager, old);
    if (task->standing.list != kdspNoList)
        task_order_state(manager, task);
    manager->kept_changed |= task->keeping.kept || old->keeping.kept;
}

static void announce(const Manager *manager, const Task *task)
{
    manager_notify(manager, (Notice){kdspTaskReplacedMessage, .task = task}, "%s has taken over",
                   task->name);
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
    replace_finish(manager, old);
    if (!start(manager, task, old, side_by_side, problem)) {
        part(manager, task, old);
        task_remove(manager, task);
        return false;
    }
    task->replacement.predecessor = old;
    old->replacement.successor = task;
    if (detaches)
        task_hand_over(manager, task);
    task->keeping.kept = old->keeping.kept;
    if (task->replacement.faded)
        replace_finish(manager, task);
    return true;
}

void replace_finish(Manager *manager, Task *task)
{
    Task *old = task->replacement.predecessor;
    if (!old)
        return;
    /* Cut short, the task need not wait for the old one to fade out. */
    task->run.active = task->run.active_later;
    task->run.delay = 0;
    part(manager, task, old);
    task_dispose(manager, old);
    gpb_keep_admitted(manager, task);
    announce(manager, task);
}

static void undo(Manager *manager, Task *task)
{
    Problem unheard;
    Task *old = task->replacement.predecessor;
    manager_notify(manager, (Notice){kdspReplacementFailedMessage, .task = task},
                   "the new %s failed, so the old one plays on: %s", task->name,
                   task->run.reason_text);
    part(manager, task, old);
    task_dispose(manager, task);
    if (old->run.reason < kdspStopBadPush)
        task_switch(manager, &(Switch){old, true, 0}, 1, &unheard);
}

static bool has_stopped(const Task *task)
{
    return !task->run.active && !task->run.active_later;
}

static Task *find_replacement(const Manager *manager, bool only_if_due)
{
    LIST_EACH (Task, task, &manager->tasks[kdspRealTimeList], link) {
        const Task *old = task->replacement.predecessor;
        if (old && (!only_if_due || task->replacement.faded || has_stopped(task) ||
                    (old->replacement.fade.kind == FADE_HAND_OVER && has_stopped(old))))
            return task;
    }
    return NULL;
}

void replace_finish_all(Manager *manager)
{
    for (Task *task = NULL; (task = find_replacement(manager, false));)
        replace_finish(manager, task);
}

void replace_settle_all(Manager *manager)
{
    for (Task *task = NULL; (task = find_replacement(manager, true));) {
        if (!task->replacement.faded && has_stopped(task) && task->run.reason >= kdspStopBadPush)
            undo(manager, task);
        else
            replace_finish(manager, task);
    }
}
