#include "commit.h"

#include "change.h"
#include "cue.h"

/* A task whose first change is cued must not run on what another has left in its slot. */
static void clear_new_slots(Engine *engine)
{
    const Program *program = engine->loaded.program;
    const TaskProgram *task = program_first_task(program);
    for (uint32_t i = 0; i < program->task_count; i++, task = program_next_task(task)) {
        TaskState *state = &engine->tables->tasks[task->slot];
        if (state->owner == task->task)
            continue;
        cue_hasten(engine, &(Change){.kind = CHANGE_TASK, .slot = task->slot});
        *state = (TaskState){.owner = task->task, .epoch = state->epoch};
    }
}

static void take_change(Engine *engine, Commit *commit, PendingChange *pending)
{
    if (pending->change.cued && engine->list == LIST_REALTIME) {
        cue_hold(engine, pending);
        return;
    }
    cue_hasten(engine, &pending->change);
    DSPError error = change_apply(engine, pending);
    commit->result = error ? error : commit->result;
}

void commit_take(Engine *engine)
{
    Commit *commit = atomic_load_explicit(&engine->commit, memory_order_acquire);
    if (!commit)
        return;
    if (commit->loaded) {
        engine->loaded = *commit->loaded;
        engine->tables->blocks[BLOCK_SPILL + engine->list] = engine->loaded.spill;
        if (engine->list == LIST_REALTIME)
            clear_new_slots(engine);
    }
    for (uint32_t i = 0; i < commit->foreseen_count; i++)
        cue_hasten(engine, &commit->foreseen[i]);
    for (PendingChange *pending = commit->changes, *next = NULL; pending; pending = next) {
        next = pending->next;
        take_change(engine, commit, pending);
    }
    atomic_store(&engine->commit, NULL);
    doorbell_ring(&engine->commits_done);
}
