#include "commit.h"

#include "change.h"

/* ---- Changes that wait for their cue ---- */

/* While no frame runs no cue is heard, and an instance's designs would pile up without end. */
enum {
    MAX_DESIGNS_BEFORE_CUE = 4
};

static bool is_for_instance(const Change *change)
{
    return change->kind == CHANGE_DESIGN || change->kind == CHANGE_SWITCHES ||
           change->kind == CHANGE_SKIP || change->kind == CHANGE_MAIL;
}

static bool have_same_subject(const Change *a, const Change *b)
{
    return a->slot == b->slot && (is_for_instance(a) ? is_for_instance(b) : a->kind == b->kind);
}

static PendingChange *take_out(Held *held, PendingChange **link, PendingChange *pending)
{
    *link = pending->next;
    if (!pending->next)
        held->end = link;
    return pending;
}

/* Designs that are cued in one frame are never run, but for the last. */
static void thin_out_designs(Engine *engine, uint32_t instance)
{
    PendingChange **newest = NULL;
    unsigned count = 0;
    for (PendingChange **link = &engine->held.first; *link; link = &(*link)->next) {
        const PendingChange *pending = *link;
        if (pending->design && pending->change.slot == instance && pending->due_frame == NOT_DUE) {
            newest = link;
            count++;
        }
    }
    if (count >= MAX_DESIGNS_BEFORE_CUE)
        change_drop(engine, take_out(&engine->held, newest, *newest));
}

static void cue_hold(Engine *engine, PendingChange *pending)
{
    if (pending->design)
        thin_out_designs(engine, pending->change.slot);
    pending->next = NULL;
    *engine->held.end = pending;
    engine->held.end = &pending->next;
}

/* Returns the link that leads to `limit`. */
static PendingChange **hasten_up_to(Engine *engine, const Change *later, const PendingChange *limit)
{
    PendingChange **link = &engine->held.first;
    while (*link && *link != limit) {
        if (have_same_subject(&(*link)->change, later))
            change_apply(engine, take_out(&engine->held, link, *link));
        else
            link = &(*link)->next;
    }
    return link;
}

/* Makes now the changes that wait for the same task or instance as `later`. */
static void cue_hasten(Engine *engine, const Change *later)
{
    hasten_up_to(engine, later, NULL);
}

void cue_follow(Engine *engine)
{
    /* Only the last cue is shared, so each change notes its frame as soon as it can. */
    uint64_t cue = atomic_load(&engine->shared->cue);
    uint64_t cue_frame = atomic_load(&engine->shared->cue_frame);
    for (PendingChange *pending = engine->held.first, *next = NULL; pending; pending = next) {
        next = pending->next;
        if (pending->due_frame == NOT_DUE && pending->cue <= cue)
            pending->due_frame = cue_frame + pending->change.lag;
        if (pending->due_frame <= engine->frame.number) {
            PendingChange **link = hasten_up_to(engine, &pending->change, pending);
            change_apply(engine, take_out(&engine->held, link, pending));
        }
    }
}

/* ---- Commits ---- */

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
