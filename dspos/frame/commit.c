#include "commit.h"

#include "sound.h"
#include "switches.h"
#include "task.h"

#include <string.h>

static void change_task(Engine *engine, const Change *change)
{
    TaskState *state = &engine->tables->tasks[change->slot];
    task_set_active(state, change->task.active_now);
    state->waiting = change->task.active_later != change->task.active_now;
    state->active_later = change->task.active_later;
    state->serial = change->task.serial;
    state->unreported = false;
    state->last_cut_ns = 0;
    if (memcmp(&state->fade, &change->task.fade, sizeof state->fade) != 0)
        state->fade_frame = METER_GET(engine->board->frame) + change->task.fade.delay;
    state->fade = change->task.fade;
    METER_SET(engine->board->tasks[change->slot].due_frame,
              METER_GET(engine->board->frame) + change->task.delay);
}

static void change_design(Runner *runner, ModuleMeter *meter)
{
    /* The costliest path of the old design says nothing of the new one's. */
    METER_SET(meter->marked_ns, 0);
    runner->design = runner->next_design;
    runner->mode = runner->next_mode;
    runner->kept_at_change = runner->kept;
}

static void exchange_switches(Runner *runner)
{
    Switches *old = runner->switches;
    Switches *switches = runner->spare_switches;
    runner->switches = switches;
    runner->spare_switches = old;
    runner->wants_spare = false;
    if (!old)
        return;
    switches->wet = old->wet;
    switches->dry = old->dry;
    switches->primed = old->bypass ? switches->shape.latency : 0;
}

static void change_switches(Runner *runner, const Change *change)
{
    Switches *switches = runner->wants_spare ? runner->spare_switches : runner->switches;
    switches->bypass = change->switches.bypass;
    switches->mute = change->switches.mute;
    if (runner->wants_spare)
        exchange_switches(runner);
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

static void apply(Engine *engine, Commit *commit, const Change *change)
{
    Tables *tables = engine->tables;
    switch ((ChangeKind)change->kind) {
    case CHANGE_TASK:
        change_task(engine, change);
        break;
    case CHANGE_DESIGN:
        change_design(tables->runners[change->slot], &engine->board->modules[change->slot]);
        break;
    case CHANGE_SKIP:
        tables->runners[change->slot]->skip_count = change->skip_count;
        METER_SET(engine->board->modules[change->slot].skip_count, change->skip_count);
        break;
    case CHANGE_SWITCHES:
        change_switches(tables->runners[change->slot], change);
        break;
    case CHANGE_MAIL:
        commit->result = post_mail(tables->runners[change->slot], commit->mail, change->mail_bytes);
        break;
    case CHANGE_FIFO_RESET:
        reset_reader((FifoHeader *)tables->blocks[change->slot], change);
        engine->timeshare_waits = true;
        break;
    case CHANGE_LEVELS:
        sound_set_levels(engine, change->levels.volume, change->levels.monitor);
        break;
    }
}

void commit_take(Engine *engine)
{
    Commit *commit = atomic_load_explicit(&engine->commit, memory_order_acquire);
    if (!commit)
        return;
    if (commit->loaded) {
        engine->loaded = *commit->loaded;
        engine->tables->blocks[BLOCK_SPILL + engine->list] = engine->loaded.spill;
    }
    for (uint32_t i = 0; i < commit->change_count; i++)
        apply(engine, commit, &commit->changes[i]);
    atomic_store(&engine->commit, NULL);
    board_ring(&engine->commits_done);
}
