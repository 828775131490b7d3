#include "compile.h"

#include "align.h"
#include "compiler.h"
#include "crossing.h"
#include "manager/model/container.h"
#include "manager/model/parts.h"
#include "manager/model/standard.h"
#include "survey.h"

/* What the engine spends on a task, apart from its ops. */
enum {
    TASK_NS = 300
};

/* ---- Around the modules ---- */

static void compile_opening(Compiler *compiler)
{
    const Task *task = compiler->task;
    const Manager *manager = compiler->manager;
    size_t first = compiler->ops.count;
    EACH_ITB (itb, task) {
        OpCode code = itb == manager->sound_input ? OP_SOUND_INPUT : OP_CLEAR;
        if (task->standing.list == kdspRealTimeList && compiler->part->dsp == task->placement.home)
            emit_op(compiler, code, WHEN_RUN, itb_span(itb), (Address){0});
    }
    if (task->standard && task->standing.rank == RANK_RECORD_PLAY_TASK)
        emit_op(compiler, OP_SOUND_MONITOR, WHEN_RUN, itb_span(manager->sound_output),
                manager->sound_input->itb.address);
    if (task->standard && task->standing.rank == RANK_OUTPUT_TASK)
        emit_op(compiler, OP_SOUND_OUTPUT, WHEN_RUN, itb_span(manager->sound_output),
                manager->sound_output->itb.address);
    compiler->header.open = emit_since(compiler, first);
}

static void compile_muting(Compiler *compiler)
{
    const Task *task = compiler->task;
    size_t first = compiler->ops.count;
    bool mutes = task->on_fault == kdspMuteOnFault;
    bridge_receive_dry(compiler);
    EACH_TASK_WIRE (wire, section, task) {
        const Section *itb = wire->other;
        if (mutes && wire->outgoing && wire->indirect && section_is_itb(itb) &&
            survey_finds_open(itb, task) && crossing_lands_in(compiler->part, section, wire))
            emit_op(compiler, OP_CLEAR, WHEN_RUN,
                    span_of(itb, itb->itb.address, wire->other_channel, wire->count), (Address){0});
    }
    const Section *replaced =
        task->standing.rank == RANK_PLAY ? NULL : standard_itb_for(compiler->manager, task);
    if (mutes && task->keeping.unrestored && replaced)
        emit_op(compiler, OP_CLEAR, WHEN_RUN, itb_span(replaced), (Address){0});
    compiler->header.mute = emit_since(compiler, first);
}

static void compile_restart(Compiler *compiler)
{
    size_t first = compiler->ops.count;
    for (Section *section = NULL; task_next_section(compiler->task, &section);) {
        if (section_feeds_loop(section) && part_shard_of(compiler->part, section->module))
            emit_wipe(compiler, section->shape.container);
        EACH_WIRE (wire, section) {
            const Section *input = wire->outgoing ? wire->other : section;
            if (wire->line && part_shard_of(compiler->part, input->module))
                emit_wipe(compiler, wire->line);
        }
    }
    compiler->header.restart = emit_since(compiler, first);
}

typedef struct Backup {
    const Section *itb;
    Address copy;
} Backup;

typedef ARRAY(Backup) Backups;

static void note_written(Compiler *compiler, Backups *backups, const Section *itb)
{
    EACH_IN (const Backup, known, *backups)
        if (known->itb == itb)
            return;
    Backup backup = {itb, place_for_good(compiler, (uint32_t)section_bytes(itb))};
    compiler->out_of_memory |= !ARRAY_APPEND(backups, backup);
}

static void compile_transaction(Compiler *compiler)
{
    Backups backups = {0};
    EACH_TASK_WIRE (wire, section, compiler->task)
        if (wire->outgoing && section_is_itb(wire->other) &&
            crossing_lands_in(compiler->part, section, wire))
            note_written(compiler, &backups, wire->other);
    if (crossing_dry_itb(compiler->manager, compiler->part))
        note_written(compiler, &backups, crossing_dry_itb(compiler->manager, compiler->part));

    size_t first = compiler->ops.count;
    EACH_IN (const Backup, backup, backups)
        emit_op(compiler, OP_COPY, WHEN_RUN,
                span_of(backup->itb, backup->copy, 0, backup->itb->shape.channels),
                backup->itb->itb.address);
    compiler->header.backup = emit_since(compiler, first);

    first = compiler->ops.count;
    EACH_IN (const Backup, backup, backups)
        if (backup->itb->is.type == kdspFloat32)
            emit_op(compiler, OP_CHECK, WHEN_RUN, itb_span(backup->itb), backup->itb->itb.address);
    compiler->header.check = emit_since(compiler, first);

    first = compiler->ops.count;
    EACH_IN (const Backup, backup, backups)
        emit_op(compiler, OP_COPY, WHEN_RUN, itb_span(backup->itb), backup->copy);
    compiler->header.undo = emit_since(compiler, first);
    free(backups.items);
}

/* ---- The whole ---- */

static void compile_modules(Compiler *compiler)
{
    const Task *task = compiler->task;
    uint32_t sections = 0;
    compiler->first_view = calloc(task->modules.count + 1, sizeof *compiler->first_view);
    for (size_t i = 0; compiler->first_view && i < task->modules.count; i++) {
        compiler->first_view[i] = sections;
        sections += (uint32_t)task->modules.items[i]->type->section_count;
    }
    compiler->views = calloc(sections + 1, sizeof *compiler->views);
    compiler->out_of_memory |= !compiler->first_view || !compiler->views;

    compile_restart(compiler);
    compile_transaction(compiler);
    EACH_MODULE (module, task) {
        if (compiler->out_of_memory || compiler->out_of_spill)
            return;
        (part_shard_of(compiler->part, module) ? compile_step : compile_stand_in)(compiler, module);
    }
    if (compiler->steps.count == 0 && compiler->bridges.count > 0)
        compile_bare_step(compiler);
}

static TaskProgram *join(const Compiler *compiler)
{
    static const char padding[8];
    const Task *task = compiler->task;
    Bytes bytes = {0};
    if (!bytes_append(&bytes, &compiler->header, sizeof compiler->header) ||
        !bytes_append(&bytes, compiler->steps.items, compiler->steps.count * sizeof(Step)) ||
        !bytes_append(&bytes, compiler->ops.items, compiler->ops.count * sizeof(Op)) ||
        !bytes_append(&bytes, compiler->entries.items, compiler->entries.count * sizeof(Entry)) ||
        !bytes_append(&bytes, compiler->ends.items, compiler->ends.count * sizeof(End)) ||
        !bytes_append(&bytes, compiler->bridges.items, compiler->bridges.count * sizeof(Bridge)) ||
        !bytes_append(&bytes, padding, -bytes.count % sizeof padding)) {
        free(bytes.items);
        return NULL;
    }
    TaskProgram *program = (TaskProgram *)bytes.items;
    program->bytes = (uint32_t)bytes.count;
    program->slot = compiler->part->slot;
    program->task = task->object.handle;
    program->priority = task->standing.priority;
    program->step_count = (uint32_t)compiler->steps.count;
    program->op_count = (uint32_t)compiler->ops.count;
    program->entry_count = (uint32_t)compiler->entries.count;
    program->end_count = (uint32_t)compiler->ends.count;
    program->bridge_count = (uint32_t)compiler->bridges.count;
    program->linger =
        task->placement.parts.items[task->placement.parts.count - 1].lag - compiler->part->lag;
    return program;
}

static void compiler_free(Compiler *compiler)
{
    while (compiler->buffers) {
        Buffer *older = compiler->buffers->older;
        free(compiler->buffers);
        compiler->buffers = older;
    }
    for (ZoneIndex zone = 0; zone < ZONE_COUNT; zone++)
        free(compiler->zones[zone].buffers.items);
    free(compiler->views);
    free(compiler->first_view);
    free(compiler->steps.items);
    free(compiler->ops.items);
    free(compiler->entries.items);
    free(compiler->ends.items);
    free(compiler->bridges.items);
}

static bool compile_part(Manager *manager, Part *part, bool with_modules, Problem *problem)
{
    Compiler compiler = {.manager = manager, .task = part->task, .part = part};
    Compiled *compiled = &part->compiled;
    free(compiled->program);
    *compiled = (Compiled){0};
    place_begin(&compiler);
    bridge_begin(&compiler);
    compile_opening(&compiler);
    compile_muting(&compiler);
    if (with_modules)
        compile_modules(&compiler);

    const TaskProgram *header = &compiler.header;
    if (!compiler.out_of_memory && !compiler.out_of_spill)
        compiled->program = join(&compiler);
    if (compiled->program && !part->task->standard)
        compiled->overhead_ns += TASK_NS + emit_cost_ns(&compiler, header->open) +
                                 emit_cost_ns(&compiler, header->backup) +
                                 emit_cost_ns(&compiler, header->check);
    compiler_free(&compiler);
    if (compiler.out_of_spill)
        return problem_set(problem, kdspNotEnoughMemory, "its buffers need more than %d MiB",
                           MAX_SPILL_BYTES >> 20);
    return compiled->program || problem_no_memory(problem);
}

static bool compile(Manager *manager, Task *task, bool with_modules, Problem *problem)
{
    if (!with_modules)
        crossings_release(manager, task);
    EACH_PART (part, task)
        if (!compile_part(manager, part, with_modules, problem))
            return false;
    task->compilation.current = true;
    return true;
}

bool compile_task(Manager *manager, Task *task, Problem *problem)
{
    bool runnable = !task->survey.blocked_by;
    EACH_MODULE (module, task)
        runnable = runnable && !module->lost;
    for (Section *section = NULL; runnable && task_next_section(task, &section);)
        if (!container_provide(manager, section, problem))
            return false;
    return (!runnable ||
            (align_task(manager, task, problem) && crossings_plan(manager, task, problem))) &&
           compile(manager, task, runnable, problem);
}

bool compile_empty_task(Manager *manager, Task *task)
{
    Problem unheard;
    return compile(manager, task, false, &unheard);
}

void compile_forget(Task *task)
{
    EACH_PART (part, task) {
        free(part->compiled.program);
        part->compiled = (Compiled){0};
    }
    EACH_MODULE (module, task)
        module->move_ns = 0;
}

bool compile_left_empty(const Task *task)
{
    EACH_PART (part, task)
        if (part->compiled.program && part->compiled.program->step_count > 0)
            return false;
    return task->compilation.current && task->modules.count > 0;
}
