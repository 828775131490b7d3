#include "task.h"

#include "bridge.h"
#include "events.h"
#include "fifo.h"
#include "guard.h"
#include "ops.h"
#include "step.h"

static TaskState *state_of(const Engine *engine, const TaskProgram *task)
{
    return &engine->tables->tasks[task->slot];
}

void task_set_active(TaskState *state, bool active)
{
    state->restart |= active && !state->active;
    state->active = active;
}

static void report(Engine *engine, TaskState *state)
{
    state->unreported =
        engine->frame.number < state->news_frame || !events_add(engine, state->news, NULL);
    engine->has_lingered |= !state->unreported && state->news_frame > 0;
    events_keep(engine);
}

/* rtmd stops every part when it hears of one. Unless this is a fault, the last sound is to get
 * through the later parts first. */
static void stop(Engine *engine, const TaskProgram *task, DSPStopReason reason, uint32_t culprit)
{
    TaskState *state = state_of(engine, task);
    state->active = state->waiting = false;
    state->news = (Event){.kind = EVENT_TASK_STOPPED,
                          .detail = reason,
                          .handle = task->task,
                          .culprit = culprit,
                          .serial = state->serial,
                          .section = engine->run.section};
    state->news_frame =
        reason < kdspStopBadPush && task->linger ? engine->frame.number + task->linger : 0;
    report(engine, state);
}

static void start(Engine *engine, const TaskProgram *task)
{
    TaskState *state = state_of(engine, task);
    task_set_active(state, true);
    state->waiting = false;
    state->news =
        (Event){.kind = EVENT_TASK_STARTED, .handle = task->task, .serial = state->serial};
    state->news_frame = 0;
    report(engine, state);
}

bool task_prepare(Engine *engine, const TaskProgram *task)
{
    TaskState *state = state_of(engine, task);
    if (state->unreported)
        report(engine, state);
    if (state->waiting &&
        engine->frame.number >= METER_GET(engine->shared->tasks[task->slot].due_frame)) {
        if (state->active_later)
            start(engine, task);
        else
            stop(engine, task, kdspStopRequested, 0);
    }
    return state->active;
}

/* The part of a run that a signal may cut short. */
static void attempt(Engine *engine)
{
    const TaskProgram *task = engine->run.task;
    step_run_all(engine, state_of(engine, task)->epoch);
    ops_run(engine, task->check);
}

static void complete(Engine *engine, const TaskProgram *task)
{
    Run *run = &engine->run;
    if (task->bridge_count > 0)
        bridges_stamp(engine, task);
    DSPStopReason reason = fifo_complete(engine, task, run->cursors);
    events_keep(engine);
    if (run->stop)
        stop(engine, task, run->stop, run->stopped_by);
    else if (reason)
        stop(engine, task, reason, 0);
}

/* Whether this is the task's first cut within a second. */
static bool forgive_cut(const Engine *engine, TaskState *state)
{
    int64_t before = state->last_cut_ns;
    state->last_cut_ns = engine->now_ns;
    return before == 0 || engine->now_ns - before > NS_PER_SECOND;
}

static void roll_back(Engine *engine, const TaskProgram *task, DSPStopReason reason)
{
    TaskState *state = state_of(engine, task);
    uint32_t culprit = engine->run.step ? engine->run.step->module : 0;
    events_drop(engine);
    ops_run(engine, task->undo);
    ops_run(engine, task->mute);
    state->restart = true;
    if (reason == kdspStopOverrun) {
        Event cut = {.kind = EVENT_TASK_CUT, .handle = task->task, .culprit = culprit};
        events_add(engine, cut, NULL);
        events_keep(engine);
        if (forgive_cut(engine, state))
            return;
    }
    stop(engine, task, reason, culprit);
}

uint32_t task_run(Engine *engine, const TaskProgram *task, Cursor *cursors)
{
    TaskState *state = state_of(engine, task);
    int64_t started_ns = engine->now_ns;
    engine->run.cursors = cursors;
    engine->run.step = NULL;
    engine->run.stop = kdspNotStopped;
    if (state->restart) {
        state->epoch++;
        state->restart = false;
        ops_run(engine, task->restart);
    }
    ops_run(engine, task->backup);
    if (task->bridge_count > 0)
        bridges_open(engine, task);

    DSPStopReason abandoned = guard_call(engine, attempt);
    if (abandoned)
        roll_back(engine, task, abandoned);
    else
        complete(engine, task);
    uint32_t ns = step_record(engine, &engine->run.meter->timing, started_ns);
    return abandoned ? 0 : ns;
}

void task_finish(Engine *engine, const TaskProgram *task, Cursor *cursors)
{
    engine->run.cursors = cursors;
    engine->run.stop = kdspNotStopped;
    complete(engine, task);
}
