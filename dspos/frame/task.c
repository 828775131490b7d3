#include "task.h"

#include "bridge.h"
#include "demand.h"
#include "events.h"
#include "fifo.h"
#include "guard.h"
#include "ops.h"
#include "switches.h"

#include <string.h>

/* ---- Running the modules in turn, and timing each ---- */

static bool is_used_in_turn(Address address)
{
    return address.block != BLOCK_NONE && address.block < BLOCK_FIRST_FREE;
}

/* Whether the output holds the module's first input. */
static bool is_in_place(const Runner *runner, const Entry *entries, uint32_t count, Address output)
{
    for (uint32_t i = 0; i < count; i++)
        if (runner->sections[i].kind == kdspInputSection)
            return entries[i].pushed.block == output.block &&
                   entries[i].pushed.offset == output.offset;
    return false;
}

/* Every task uses the cache and the spill area in turn, so what a module leaves unwritten there
 * would be another's sound. This zeroes its outputs and its work space, where nothing else fills
 * them. */
static void blank_sections(Engine *engine, const Step *step, const Runner *runner)
{
    const Entry *entries = program_entries(engine->run.task) + step->entries.first;
    uint32_t count =
        step->entries.count < runner->section_count ? step->entries.count : runner->section_count;
    for (uint32_t i = 0; i < count; i++) {
        const Entry *entry = &entries[i];
        uint32_t flags = runner->sections[i].flags;
        if (runner->sections[i].kind == kdspInputSection || flags & kdspLoad ||
            !is_used_in_turn(entry->pushed) ||
            (flags & kdspInPlace && is_in_place(runner, entries, count, entry->pushed)))
            continue;
        bool is_dynamic = !(entry->flags & kdspStatic) && flags & kdspAnyBank;
        if (!(flags & kdspClear) || is_dynamic)
            memset(engine_address(engine, entry->pushed), 0,
                   (size_t)entry->channels * entry->stride);
        /* It may hold a sum already, which only its ops know. The module may never push it. */
        else if (step->demand_cache)
            ops_run(engine, entry->push);
    }
}

/* Reads the clock, and enters the time since `started_ns` in `timing`. */
static uint32_t step_record(Engine *engine, Timing *timing, int64_t started_ns)
{
    engine->now_ns = monotonic_now();
    int64_t elapsed = engine->now_ns - started_ns;
    uint32_t ns = elapsed < UINT32_MAX ? (uint32_t)elapsed : UINT32_MAX;
    METER_ADD(timing->runs, 1);
    METER_SET(timing->last_ns, ns);
    if (ns > METER_GET(timing->peak_ns)) {
        METER_SET(timing->peak_ns, ns);
        if (ns > METER_GET(timing->worst_ns))
            METER_SET(timing->worst_ns, ns);
    }
    return ns;
}

static const DSPSectionTableEntry *build_table(const Engine *engine, const Step *step)
{
    DSPSectionTableEntry *table = engine_address(engine, step->table);
    const Entry *entry = program_entries(engine->run.task) + step->entries.first;
    for (uint32_t i = 0; i < step->entries.count; i++, entry++) {
        Address address = step->demand_cache ? entry->popped : entry->pushed;
        table[i] = (DSPSectionTableEntry){address.block ? engine_address(engine, address) : NULL,
                                          entry->length, entry->channels, entry->stride};
    }
    return table;
}

static void call(Engine *engine, const Step *step, Runner *runner, uint32_t epoch)
{
    DSPFrame *frame = &engine->frame;
    frame->sections = build_table(engine, step);
    frame->instance = runner->instance;
    frame->design = runner->design;
    frame->rate = runner->rate;
    frame->mode = runner->mode;
    frame->restart = runner->epoch != epoch;
    blank_sections(engine, step, runner);
    if (step->demand_cache)
        demand_begin(engine);
    bool switched = runner->switches && switches_before_run(runner->switches, frame);
    runner->run(frame);
    if (switched)
        switches_after_run(runner->switches, frame);
    if (step->demand_cache)
        demand_end(engine);
}

static void run_step(Engine *engine, const Step *step, Runner *runner, uint32_t epoch)
{
    Run *run = &engine->run;
    run->runner = runner;
    METER_SET(engine->shared_list->instance, step->instance);
    run->step_started_ns = engine->now_ns;
    run->kept.count = 0;
    run->messages = 0;
    run->marked = false;

    ops_run_when(engine, step->before, WHEN_RUN);
    call(engine, step, runner, epoch);
    ops_run_when(engine, step->after, WHEN_RUN);
    runner->epoch = epoch;
    runner->kept.count = run->kept.count;
    for (unsigned i = 0; i < run->kept.count; i++)
        runner->kept.designs[i] = run->kept.designs[i];

    ModuleMeter *meter = &engine->shared->modules[step->instance];
    uint32_t ns = step_record(engine, &meter->timing, run->step_started_ns);
    if (run->marked && (METER_GET(meter->marked_ns) == 0 || ns < METER_GET(meter->marked_ns)))
        METER_SET(meter->marked_ns, ns);
}

/* No module is to be charged for it. */
static void run_stand_in(Engine *engine, const Step *step)
{
    ops_run_when(engine, step->before, WHEN_RUN);
    ops_run_when(engine, step->after, WHEN_RUN);
    engine->now_ns = monotonic_now();
}

static void step_run_all(Engine *engine, uint32_t epoch)
{
    const TaskProgram *task = engine->run.task;
    const Step *step = program_steps(task);
    uint32_t to_skip = 0;
    for (uint32_t i = 0; i < task->step_count; i++, step++) {
        engine->run.step = step;
        if (to_skip > 0) {
            /* Buffers still move as planned, for the modules that come after. */
            ops_run_when(engine, step->before, WHEN_SKIPPED);
            ops_run_when(engine, step->after, WHEN_SKIPPED);
            to_skip--;
        } else if (step->instance == NO_INSTANCE) {
            run_stand_in(engine, step);
        } else {
            Runner *runner = engine->tables->runners[step->instance];
            run_step(engine, step, runner, epoch);
            to_skip = (uint32_t)runner->skip_count;
        }
    }
    engine->run.step = NULL;
}

/* ---- The transaction ---- */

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
