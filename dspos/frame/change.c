#include "change.h"

#include "sound.h"
#include "switches.h"
#include "task.h"

#include <string.h>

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

DSPError change_apply(Engine *engine, PendingChange *pending)
{
    DSPError error = apply(engine, pending);
    hand_back(engine, pending);
    return error;
}

void change_drop(Engine *engine, PendingChange *pending)
{
    pending->dropped = true;
    hand_back(engine, pending);
}
