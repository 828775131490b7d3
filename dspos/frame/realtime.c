#include "lists.h"

#include "bridge.h"
#include "commit.h"
#include "events.h"
#include "fade.h"
#include "fifo.h"
#include "lockstep.h"
#include "ops.h"
#include "task.h"

/* Returns the time that the task's run took. */
static uint32_t take_turn(Engine *engine, const TaskProgram *task, Cursor *cursors)
{
    TaskState *state = &engine->tables->tasks[task->slot];
    uint32_t ns = 0;
    task_select(engine, task);
    ops_run(engine, task->open);
    if (state->fade.kind != FADE_NONE)
        fade_before_task(engine, state);
    if (!task_prepare(engine, task)) {
        if (!fade_excuses(engine, state))
            ops_run(engine, task->mute);
    } else if (task->bridge_count > 0 && !bridges_are_filled(engine, task)) {
        ops_run(engine, task->mute);
    } else if (task->step_count > 0) {
        fifo_open(engine, task, cursors);
        ns = task_run(engine, task, cursors);
    }
    if (state->fade.kind != FADE_NONE)
        fade_after_task(engine, task, state);
    if (task->bridge_count > 0 && lockstep_applies(engine))
        lockstep_pass(engine, task);
    return ns;
}

static void run_list(Engine *engine)
{
    const Program *program = engine->loaded.program;
    const TaskProgram *task = program_first_task(program);
    Cursor *cursors = engine->loaded.cursors;
    uint32_t tasks_ns = 0;
    for (uint32_t i = 0; i < program->task_count; i++, task = program_next_task(task)) {
        tasks_ns += take_turn(engine, task, cursors);
        /* No module is to be charged for standard sound. */
        if (task->step_count == 0 && task->open.count > 0)
            engine->now_ns = monotonic_now();
        cursors += task->end_count;
    }
    METER_SET(engine->shared_list->tasks_ns, tasks_ns);
}

/* Returns the time that it waited for other DSPs. */
static int64_t run_frame(Engine *engine, uint32_t index)
{
    SharedState *shared = engine->shared;
    int64_t waited_ns = lockstep_applies(engine) ? lockstep_await(engine) : 0;
    engine->batch_index = index;
    engine->frame.number = METER_GET(shared->frame);
    if (engine->held.first)
        cue_follow(engine);
    run_list(engine);

    METER_SET(shared->frame, engine->frame.number + 1);
    atomic_store_explicit(&shared->delivered, index + 1, memory_order_release);
    fifo_publish_deferred(engine);
    /* The DSP that has the task's tail may be frames behind, and would be stopped too soon. */
    if (engine->has_lingered && lockstep_applies(engine))
        waited_ns += lockstep_await_all(engine);
    engine->has_lingered = false;
    events_publish(engine);
    return waited_ns;
}

static void wake_timeshare(Engine *engine)
{
    if (engine->timeshare_waits)
        doorbell_ring(&engine->shared->lists[LIST_TIMESHARE].doorbell);
    engine->timeshare_waits = false;
}

static void serve(Engine *engine, uint32_t order)
{
    SharedState *shared = engine->shared;
    uint32_t count = METER_GET(shared->count);
    uint32_t index = METER_GET(shared->delivered);
    int64_t started_ns = engine->now_ns = monotonic_now();
    int64_t waited_ns = run_frame(engine, index);
    while (++index < count && !events_piling_up(engine)) {
        commit_take(engine);
        wake_timeshare(engine);
        waited_ns += run_frame(engine, index);
    }
    METER_ADD(engine->shared_list->busy_ns, (uint64_t)(monotonic_now() - started_ns - waited_ns));
    atomic_store(&shared->served, order);
    futex_wake(&shared->served);
    events_announce(engine);
}

_Noreturn void realtime_loop(Engine *engine)
{
    uint32_t served = 0;
    for (;;) {
        uint32_t rung = atomic_load(&engine->shared_list->doorbell);
        commit_take(engine);
        uint32_t order = atomic_load(&engine->shared->ordered);
        if (order != served && engine->loaded.program) {
            serve(engine, order);
            served = order;
        }
        wake_timeshare(engine);
        futex_wait(&engine->shared_list->doorbell, rung, NO_DEADLINE);
    }
}
