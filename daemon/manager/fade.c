#include "fade.h"

#include "manager/model/memory.h"
#include "manager/model/orders.h"
#include "manager/model/section.h"
#include "manager/model/standard.h"
#include "run.h"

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
    EACH_MODULE (module, task)
        longest = fmax(longest, (module->arrival + module->design.latency) / module->instance.rate);
    return longest + (double)frames * manager->gear.frame / manager->gear.rate;
}

static double warm_up_seconds(const Manager *manager, const Task *task)
{
    double tail = LEAST_WARM_UP_SECONDS;
    EACH_MODULE (module, task)
        tail += module->design.tail / module->instance.rate;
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

static void cross_fade(Manager *manager, Task *task, Task *old)
{
    const Block *stash = old->replacement.stash;
    old->replacement.fade = fade_of(manager, old, FADE_HAND_OVER, stash, 0);
    task->replacement.fade = fade_of(manager, task, FADE_TAKE_OVER, stash,
                                     frames_in(manager, warm_up_seconds(manager, task)));
    task_order_state(manager, old);
}

/* Between two inserts at one point lies silence. Otherwise it is the signal without either. */
static uint32_t fade_out_and_in(const Manager *manager, Task *task, Task *old)
{
    const Block *stash = old->replacement.stash;
    uint32_t out_frames = frames_in(manager, FADE_SECONDS);
    old->replacement.fade = fade_of(manager, old, FADE_OUT, stash, 0);
    task->replacement.fade =
        fade_of(manager, task, FADE_IN, stash,
                out_frames + frames_in(manager, latency_seconds(manager, task)));
    old->replacement.fade.silent = task->replacement.fade.silent =
        old->standing.rank == task->standing.rank && old->standing.rank != RANK_PLAY;
    return out_frames;
}

bool fade_prepare(Manager *manager, const Task *task, Task *old, Problem *problem)
{
    bool sounds = standard_itb_for(manager, task) || standard_itb_for(manager, old);
    if (!task_is_on(old) || !sounds)
        return true;
    old->replacement.stash =
        block_new(manager, old->owner, old, 2 * section_bytes(manager->sound_output), problem);
    return old->replacement.stash;
}

uint32_t fade_begin(Manager *manager, Task *task, Task *old, bool side_by_side)
{
    uint32_t delay = 0;
    task->replacement.faded = !old->replacement.stash || !old->run.active;
    if (task->replacement.faded)
        return 0;
    block_want(manager, old->replacement.stash, dsp_set_of(0));
    if (side_by_side && task->standing.rank == old->standing.rank)
        cross_fade(manager, task, old);
    else
        delay = fade_out_and_in(manager, task, old);
    /* The new task reports the end of the fade, even if it only listens. */
    if (task->replacement.fade.kind == FADE_NONE)
        task->replacement.fade =
            (Fade){.kind = FADE_WAIT, .frames = frames_in(manager, FADE_SECONDS)};
    return delay;
}

void fade_end(Manager *manager, Task *task, Task *old)
{
    block_retire(manager, old->owner, old, &old->replacement.stash);
    task->replacement.predecessor = old->replacement.successor = NULL;
    task->replacement.fade = old->replacement.fade = (Fade){.kind = FADE_NONE};
    task->replacement.faded = false;
    task_order_state(manager, old);
    if (task->standing.list != kdspNoList)
        task_order_state(manager, task);
    manager->kept_changed |= task->keeping.kept || old->keeping.kept;
}
