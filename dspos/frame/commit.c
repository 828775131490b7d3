#include "commit.h"

#include "sound.h"
#include "switches.h"
#include "task.h"

#include <string.h>

/* ---- What each kind of change does ---- */

static void change_task(Engine *engine, const PendingChange *pending)
{
    const Change *change = &pending->change;
    /* A DSP that has missed the frame of a cue still counts from it, as the others do. */
    uint64_t now = METER_GET(engine->shared->frame);
    uint64_t frame = pending->due_frame < now ? pending->due_frame : now;
    TaskState *state = &engine->tables->tasks[change->slot];
    task_set_active(state, change->task.active_now);
    state->waiting = change->task.active_later != change->task.active_now;
    state->active_later = change->task.active_later;
    state->serial = change->task.serial;
    state->unreported = false;
    state->last_cut_ns = 0;
    if (memcmp(&state->fade, &change->task.fade, sizeof state->fade) != 0)
        state->fade_frame = frame + change->task.fade.delay;
    state->fade = change->task.fade;
    METER_SET(engine->shared->tasks[change->slot].due_frame, frame + change->task.delay);
}

static void change_design(Runner *runner, ModuleMeter *meter, PendingChange *pending)
{
    /* The costliest path of the old design says nothing of the new one's. */
    METER_SET(meter->marked_ns, 0);
    runner->design = pending->design_data;
    runner->mode = pending->mode;
    pending->kept = runner->kept;
}

static void exchange_switches(Runner *runner, PendingChange *pending)
{
    Switches *old = runner->switches;
    Switches *switches = pending->switches;
    runner->switches = switches;
    pending->switches = old;
    if (!old)
        return;
    switches->wet = old->wet;
    switches->dry = old->dry;
    switches->primed = old->bypass ? switches->shape.latency : 0;
}

static void change_switches(Runner *runner, PendingChange *pending)
{
    if (pending->switches)
        exchange_switches(runner, pending);
    runner->switches->bypass = pending->change.switches.bypass;
    runner->switches->mute = pending->change.switches.mute;
}

static DSPError post_mail(Runner *runner, const void *data, size_t bytes)
{
    if (runner->mail_count == runner->mailbox_size)
        return kdspMailboxFull;
    Mail *mail = &runner->mailbox[(runner->mail_first + runner->mail_count) % runner->mailbox_size];
    mail->bytes = bytes;
    memcpy(mail->data, data, bytes);
    runner->mail_count++;
    return kdspNoError;
}

/* The reader may have got further since rtmd chose the position. */
static void reset_reader(FifoHeader *header, const Change *change)
{
    _Atomic uint64_t *position = &header->readers[change->reset.reader].position;
    uint64_t write = atomic_load(&header->writer.position);
    if (write - atomic_load(position) > write - change->reset.position)
        atomic_store(position, change->reset.position);
}

static DSPError apply(Engine *engine, PendingChange *pending)
{
    const Change *change = &pending->change;
    Tables *tables = engine->tables;
    switch ((ChangeKind)change->kind) {
    case CHANGE_TASK:
        change_task(engine, pending);
        break;
    case CHANGE_DESIGN:
        change_design(tables->runners[change->slot], &engine->shared->modules[change->slot],
                      pending);
        break;
    case CHANGE_SKIP:
        tables->runners[change->slot]->skip_count = change->skip_count;
        METER_SET(engine->shared->modules[change->slot].skip_count, change->skip_count);
        break;
    case CHANGE_SWITCHES:
        change_switches(tables->runners[change->slot], pending);
        break;
    case CHANGE_MAIL:
        return post_mail(tables->runners[change->slot], pending->mail, change->mail_bytes);
    case CHANGE_FIFO_RESET:
        reset_reader((FifoHeader *)tables->blocks[change->slot], change);
        engine->timeshare_waits = true;
        break;
    case CHANGE_LEVELS:
        sound_set_levels(engine, change->levels.volume, change->levels.monitor);
        break;
    }
    return kdspNoError;
}

static void hand_back(Engine *engine, PendingChange *pending)
{
    pending->next = atomic_load(&engine->handed_back);
    while (!atomic_compare_exchange_weak(&engine->handed_back, &pending->next, pending))
        continue;
}

/* Makes the change, and hands `pending` back. Only mail can fail. */
static DSPError change_apply(Engine *engine, PendingChange *pending)
{
    DSPError error = apply(engine, pending);
    hand_back(engine, pending);
    return error;
}

/* Hands it back unused. */
static void change_drop(Engine *engine, PendingChange *pending)
{
    pending->dropped = true;
    hand_back(engine, pending);
}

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

/* Makes now the changes that wait for the same task or instance as `later`, as far as `limit`,
 * which may be NULL. Returns the link that leads to `limit`. */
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
        hasten_up_to(engine, &(Change){.kind = CHANGE_TASK, .slot = task->slot}, NULL);
        *state = (TaskState){.owner = task->task, .epoch = state->epoch};
    }
}

static void take_change(Engine *engine, Commit *commit, PendingChange *pending)
{
    if (pending->change.cued && engine->list == LIST_REALTIME) {
        cue_hold(engine, pending);
        return;
    }
    hasten_up_to(engine, &pending->change, NULL);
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
        hasten_up_to(engine, &commit->foreseen[i], NULL);
    for (PendingChange *pending = commit->changes, *next = NULL; pending; pending = next) {
        next = pending->next;
        take_change(engine, commit, pending);
    }
    atomic_store(&engine->commit, NULL);
    doorbell_ring(&engine->commits_done);
}
