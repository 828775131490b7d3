#include "compile.h"

#include "compiler.h"
#include "manager/align.h"
#include "manager/connect.h"
#include "manager/fifo.h"
#include "manager/itb.h"
#include "manager/standard.h"

#include <rtm/module.h>

/* What the engine spends on a task and on a module, apart from their ops. */
enum {
    TASK_NS = 300,
    STEP_NS = 100
};

#define EACH_SECTION(SECTION, MODULE)              \
    for (Section * (SECTION) = (MODULE)->sections; \
         (SECTION) < (MODULE)->sections + (MODULE)->type->section_count; (SECTION)++)

/* ---- One module ---- */

static void bind_kind(Compiler *compiler, Module *module, unsigned kinds)
{
    EACH_SECTION (section, module)
        if (kinds >> section->is.kind & 1)
            flow_bind(compiler, section);
}

static size_t dynamic_bytes(Module *module, ZoneIndex bank)
{
    size_t bytes = 0;
    EACH_SECTION (section, module)
        if (flow_is_dynamic(section) && section->is.flags & (uint32_t)kdspBankA << bank)
            bytes += section_bytes(section);
    return bytes;
}

/* Everything is placed before any address is used, since placing one buffer can move another. */
static void place_step(Compiler *compiler, Module *module, Step *step)
{
    /* The stacks go first, since they alone cannot spill. Inputs go next, while their buffers are
     * still where their sources left them. */
    const Buffer *stacks[BANK_COUNT];
    for (ZoneIndex bank = ZONE_A; bank <= ZONE_B; bank++)
        stacks[bank] = place_stack(compiler, bank, dynamic_bytes(module, bank), module->index);
    bind_kind(compiler, module, 1U << kdspInputSection);
    bind_kind(compiler, module, ~(1U << kdspInputSection));

    size_t table_bytes = (module->type->section_count + 1) * sizeof(DSPSectionTableEntry);
    Buffer *table = buffer_new(compiler, table_bytes, module->index);
    table->local = module->type->table_off_chip;
    place_buffer(compiler, table, kdspBankA);

    step->table = table->address;
    for (ZoneIndex bank = ZONE_A; bank <= ZONE_B; bank++)
        step->stacks[bank] = (Stack){stacks[bank]->address.offset, stacks[bank]->bytes};
}

static Address address_of(const Compiler *compiler, const Section *section)
{
    return span_of_view(section, *flow_view(compiler, section), 0, 1).address;
}

/* Writes the section's loads, and for DemandCache its saves too. */
static void enter_section(Compiler *compiler, Section *section)
{
    bool on_demand = section->module->type->demand_cache && section->is.flags & kdspAnyBank;
    Entry entry = {.pushed = address_of(compiler, section),
                   .popped = address_of(compiler, section),
                   .length = section->shape.length,
                   .channels = section->shape.channels,
                   .stride = (uint32_t)section_stride(section),
                   .end = section_is_fifo(section) ? emit_ends(compiler, section) : NO_END,
                   .traffic = section->is.kind == kdspDataSection ? TRAFFIC_DATA : TRAFFIC_SPILL};
    size_t first = compiler->ops.count;
    flow_load(compiler, section, on_demand ? 0 : WHEN_RUN);
    entry.push = emit_since(compiler, first);
    if (on_demand) {
        first = compiler->ops.count;
        flow_save(compiler, section, 0);
        entry.pop = emit_since(compiler, first);
    }
    /* Outside its push, a section that is loaded from its container or saved to it shows that. */
    const Block *container = connect_container_owner(section)->shape.container;
    bool wired = section->is.kind != kdspDataSection && (section->wires.count || section->fifo);
    if (on_demand && container && !wired)
        entry.popped = (Address){container->slot, 0};
    entry.flags = section->runtime_flags;
    compiler->out_of_memory |= !ARRAY_APPEND(&compiler->entries, entry);

    section->primary =
        section_is_fifo(section) && section->fifo ? kdspInFIFO : place_of(compiler, entry.pushed);
    section->secondary = section_is_fifo(section) ? kdspNowhere : section->secondary;
    section->offset = section->primary == kdspInBankA ? entry.pushed.offset
                      : section->primary == kdspInBankB
                          ? entry.pushed.offset - compiler->zones[ZONE_B].start
                          : 0;
}

/* What the module moves by its own calls, for which there are no ops. */
static uint64_t own_moves_ns(Module *module)
{
    size_t bytes = 0;
    EACH_SECTION (section, module) {
        if (section_is_fifo(section))
            bytes += fifo_block_bytes(section);
        else if (flow_is_dynamic(section))
            bytes +=
                section_bytes(section) *
                (size_t)__builtin_popcount(section->is.flags & (kdspLoad | kdspSave | kdspClear));
    }
    return bytes / 8;
}

static Span itb_span(const Section *itb)
{
    return span_of(itb, itb->itb.address, 0, itb->shape.channels);
}

static void probe_sections(Compiler *compiler, Module *module, DSPSectionKind kind)
{
    EACH_SECTION (section, module)
        if (section->is.kind == kind)
            emit_probes(
                compiler, kind == kdspInputSection ? WHEN_RUN : WHEN_ALWAYS,
                span_of_view(section, *flow_view(compiler, section), 0, section->shape.channels));
}

/* An ITB is probed as the task finds it, and once however many probes it has. */
static void probe_itb(Compiler *compiler)
{
    CHAIN_EACH (Fifo, fifo, &compiler->task->probes, probe.link) {
        if (section_is_itb(fifo->probe.section)) {
            emit_probes(compiler, WHEN_RUN, itb_span(fifo->probe.section));
            return;
        }
    }
}

static void compile_step(Compiler *compiler, Module *module)
{
    Step step = {
        .instance = module->instance.slot,
        .module = module->object.handle,
        .demand_cache = module->type->demand_cache,
        .entries = {(uint32_t)compiler->entries.count, (uint32_t)module->type->section_count}};
    size_t first = compiler->ops.count;
    if (module->index == 0)
        probe_itb(compiler);
    place_step(compiler, module, &step);
    EACH_SECTION (section, module)
        flow_prepare(compiler, section);
    EACH_SECTION (section, module)
        enter_section(compiler, section);
    probe_sections(compiler, module, kdspInputSection);
    step.before = emit_since(compiler, first);

    first = compiler->ops.count;
    EACH_SECTION (section, module) {
        if (!step.demand_cache || !(section->is.flags & kdspAnyBank))
            flow_save(compiler, section, WHEN_RUN);
        flow_view(compiler, section)->buffer->filled |= section_is_output(section);
    }
    probe_sections(compiler, module, kdspOutputSection);
    EACH_SECTION (section, module)
        flow_deliver(compiler, section);
    step.after = emit_since(compiler, first);
    place_release(compiler, module->index);

    module->move_ns = STEP_NS + own_moves_ns(module) + emit_cost_ns(compiler, step.before) +
                      emit_cost_ns(compiler, step.after);
    compiler->out_of_memory |= !ARRAY_APPEND(&compiler->steps, step);
}

/* ---- Around the modules ---- */

static void compile_opening(Compiler *compiler)
{
    const Task *task = compiler->task;
    const Manager *manager = compiler->manager;
    size_t first = compiler->ops.count;
    CHAIN_EACH (Section, itb, &task->itbs, itb.link) {
        OpCode code = itb == manager->sound_input ? OP_SOUND_INPUT : OP_CLEAR;
        if (task->list == kdspRealTimeList)
            emit_op(compiler, code, WHEN_RUN, itb_span(itb), (Address){0});
    }
    if (task->standard && task->rank == RANK_RECORD_PLAY_TASK)
        emit_op(compiler, OP_SOUND_MONITOR, WHEN_RUN, itb_span(manager->sound_output),
                manager->sound_input->itb.address);
    if (task->standard && task->rank == RANK_OUTPUT_TASK)
        emit_op(compiler, OP_SOUND_OUTPUT, WHEN_RUN, itb_span(manager->sound_output),
                manager->sound_output->itb.address);
    compiler->header.open = emit_since(compiler, first);
}

static void compile_muting(Compiler *compiler)
{
    const Task *task = compiler->task;
    size_t first = compiler->ops.count;
    for (Section *section = NULL;
         task->on_fault == kdspMuteOnFault && task_next_section(task, &section);) {
        for (size_t i = 0; i < section->wires.count; i++) {
            const Wire *wire = &section->wires.items[i];
            const Section *itb = wire->other;
            if (wire->outgoing && wire->indirect && section_is_itb(itb) &&
                itb_is_open_at(itb, task))
                emit_op(compiler, OP_CLEAR, WHEN_RUN,
                        span_of(itb, itb->itb.address, wire->other_channel, wire->count),
                        (Address){0});
        }
    }
    const Section *replaced =
        task->rank == RANK_PLAY ? NULL : standard_itb_for(compiler->manager, task);
    if (task->unrestored && task->on_fault == kdspMuteOnFault && replaced)
        emit_op(compiler, OP_CLEAR, WHEN_RUN, itb_span(replaced), (Address){0});
    compiler->header.mute = emit_since(compiler, first);
}

static void compile_restart(Compiler *compiler)
{
    size_t first = compiler->ops.count;
    for (Section *section = NULL; task_next_section(compiler->task, &section);) {
        if (connect_feeds_loop(section))
            emit_wipe(compiler, section->shape.container);
        for (size_t i = 0; i < section->wires.count; i++)
            if (section->wires.items[i].line)
                emit_wipe(compiler, section->wires.items[i].line);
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
    for (size_t i = 0; i < backups->count; i++)
        if (backups->items[i].itb == itb)
            return;
    Backup backup = {itb, place_for_good(compiler, (uint32_t)section_bytes(itb))};
    compiler->out_of_memory |= !ARRAY_APPEND(backups, backup);
}

static void compile_transaction(Compiler *compiler)
{
    Backups backups = {0};
    for (Section *section = NULL; task_next_section(compiler->task, &section);)
        for (size_t i = 0; section_is_output(section) && i < section->wires.count; i++)
            if (section_is_itb(section->wires.items[i].other))
                note_written(compiler, &backups, section->wires.items[i].other);

    size_t first = compiler->ops.count;
    for (size_t i = 0; i < backups.count; i++) {
        const Section *itb = backups.items[i].itb;
        emit_op(compiler, OP_COPY, WHEN_RUN,
                span_of(itb, backups.items[i].copy, 0, itb->shape.channels), itb->itb.address);
    }
    compiler->header.backup = emit_since(compiler, first);

    first = compiler->ops.count;
    for (size_t i = 0; i < backups.count; i++) {
        const Section *itb = backups.items[i].itb;
        if (itb->is.type == kdspFloat32)
            emit_op(compiler, OP_CHECK, WHEN_RUN, itb_span(itb), itb->itb.address);
    }
    compiler->header.check = emit_since(compiler, first);

    first = compiler->ops.count;
    for (size_t i = 0; i < backups.count; i++)
        emit_op(compiler, OP_COPY, WHEN_RUN, itb_span(backups.items[i].itb), backups.items[i].copy);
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
    for (size_t i = 0;
         i < task->modules.count && !compiler->out_of_memory && !compiler->out_of_spill; i++)
        compile_step(compiler, task->modules.items[i]);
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
        !bytes_append(&bytes, padding, -bytes.count % sizeof padding)) {
        free(bytes.items);
        return NULL;
    }
    TaskProgram *program = (TaskProgram *)bytes.items;
    program->bytes = (uint32_t)bytes.count;
    program->slot = task->slot;
    program->task = task->object.handle;
    program->priority = task->priority;
    program->step_count = (uint32_t)compiler->steps.count;
    program->op_count = (uint32_t)compiler->ops.count;
    program->entry_count = (uint32_t)compiler->entries.count;
    program->end_count = (uint32_t)compiler->ends.count;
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
}

static bool compile(Manager *manager, Task *task, bool with_modules, Problem *problem)
{
    Compiler compiler = {.manager = manager, .task = task};
    place_begin(&compiler);
    compile_opening(&compiler);
    compile_muting(&compiler);
    if (with_modules)
        compile_modules(&compiler);

    const TaskProgram *header = &compiler.header;
    if (!compiler.out_of_memory && !compiler.out_of_spill) {
        task->compiled.program = join(&compiler);
        task->compiled.overhead_ns = task->standard
                                         ? 0
                                         : TASK_NS + emit_cost_ns(&compiler, header->open) +
                                               emit_cost_ns(&compiler, header->backup) +
                                               emit_cost_ns(&compiler, header->check);
    }
    compiler_free(&compiler);
    if (compiler.out_of_spill)
        return problem_set(problem, kdspNotEnoughMemory, "its buffers need more than %d MiB",
                           MAX_SPILL_BYTES >> 20);
    return task->compiled.program || problem_no_memory(problem);
}

bool compile_task(Manager *manager, Task *task, Problem *problem)
{
    bool runnable = !task->blocked_by;
    for (size_t i = 0; i < task->modules.count; i++)
        runnable = runnable && !task->modules.items[i]->lost;
    for (Section *section = NULL; runnable && task_next_section(task, &section);)
        if (!connect_provide_container(manager, section, problem))
            return false;
    return (!runnable || align_task(manager, task, problem)) &&
           compile(manager, task, runnable, problem);
}

bool compile_empty_task(Manager *manager, Task *task)
{
    Problem unheard;
    return compile(manager, task, false, &unheard);
}
