#include "lists.h"

#include "commit.h"
#include "events.h"
#include "fifo.h"
#include "guard.h"
#include "task.h"

/* How long to leave rtmd to catch up with the events. */
enum {
    CATCH_UP_NS = 1000000
};

typedef struct Pick {
    const TaskProgram *task;
    Cursor *cursors;
} Pick;

static uint64_t *last_turn(const Engine *engine, const TaskProgram *task)
{
    return &engine->tables->tasks[task->slot].last_turn;
}

static void ask_to_be_woken(const Engine *engine, const TaskProgram *task)
{
    const End *ends = program_ends(task);
    for (uint32_t i = 0; i < task->end_count; i++)
        atomic_store(&((FifoHeader *)engine->tables->blocks[ends[i].block])->sleeper, 1);
}

/* The program is in order of priority. Among equals, the one that has waited longest is next. */
static Pick pick(Engine *engine, bool about_to_sleep)
{
    Pick best = {0};
    const Program *program = engine->loaded.program;
    const TaskProgram *task = program ? program_first_task(program) : NULL;
    Cursor *cursors = engine->loaded.cursors;
    for (uint32_t i = 0; program && i < program->task_count; i++) {
        if (best.task && task->priority < best.task->priority)
            break;
        if (task_prepare(engine, task) &&
            (!best.task || *last_turn(engine, task) < *last_turn(engine, best.task))) {
            if (about_to_sleep)
                ask_to_be_woken(engine, task);
            fifo_open(engine, task, cursors);
            if (fifo_ready(engine, task, cursors) || fifo_exhausted(task, cursors))
                best = (Pick){task, cursors};
        }
        cursors += task->end_count;
        task = program_next_task(task);
    }
    return best;
}

static void take_turn(Engine *engine, Pick picked, uint64_t turn)
{
    *last_turn(engine, picked.task) = turn;
    engine->frame.number = METER_GET(engine->shared->frame);
    engine->now_ns = monotonic_now();
    task_select(engine, picked.task);
    if (fifo_exhausted(picked.task, picked.cursors))
        task_finish(engine, picked.task, picked.cursors);
    else
        task_run(engine, picked.task, picked.cursors);

    /* Frames interrupt this thread, so only its own clock knows what it has used. */
    METER_SET(engine->shared_list->busy_ns, (uint64_t)guard_thread_time());
}

static void set_ticking(timer_t ticker, bool *ticking, bool wanted)
{
    struct timespec tick = {.tv_nsec = wanted ? GUARD_TICK_NS : 0};
    if (*ticking != wanted)
        timer_settime(ticker, 0, &(struct itimerspec){tick, tick}, NULL);
    *ticking = wanted;
}

_Noreturn void timeshare_loop(Engine *engine, timer_t ticker)
{
    bool ticking = false;
    for (uint64_t turn = 1;; turn++) {
        uint32_t rung = atomic_load(&engine->shared_list->doorbell);
        commit_take(engine);
        if (events_piling_up(engine)) {
            futex_wait(&engine->shared_list->doorbell, rung, monotonic_now() + CATCH_UP_NS);
            continue;
        }
        Pick picked = pick(engine, false);
        if (!picked.task)
            picked = pick(engine, true);
        set_ticking(ticker, &ticking, picked.task);
        if (picked.task)
            take_turn(engine, picked, turn);
        events_publish(engine);
        events_announce(engine);
        if (!picked.task)
            futex_wait(&engine->shared_list->doorbell, rung, NO_DEADLINE);
    }
}
