/* One step of a program: a module, or what stands in for one that runs in another part. */
#include "compiler.h"

#include "manager/model/container.h"
#include "manager/model/parts.h"

#include <rtm/module.h>

/* What the engine spends on a step, apart from its ops. */
enum {
    STEP_NS = 100
};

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

/* A shard's buffers are as wide as the whole module's, and it is shown its own channels of them. */
static Span span_shown(const Compiler *compiler, const Section *section)
{
    const Module *module = section->module;
    const Shard *shard = part_shard_of(compiler->part, module);
    if (module->instance.shards.count == 1)
        return section_span(compiler, section);
    return span_of_view(section, *view_of(compiler, section), shard->first, shard->count);
}

/* Writes the section's loads, and for DemandCache its saves too. */
static void enter_section(Compiler *compiler, Section *section)
{
    bool on_demand = section->module->type->demand_cache && section->is.flags & kdspAnyBank;
    Span shown = span_shown(compiler, section);
    Entry entry = {.pushed = shown.address,
                   .popped = shown.address,
                   .length = section->shape.length,
                   .channels = shown.channels,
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
    const Block *container = container_owner(section)->shape.container;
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

static void begin_step(Compiler *compiler)
{
    if (compiler->steps.count > 0)
        return;
    bridge_carry_sound(compiler);
    /* An ITB is probed as the task finds it, and once however many probes it has. */
    LIST_EACH (Fifo, fifo, &compiler->task->probes, probe.link) {
        if (section_is_itb(fifo->probe.section)) {
            emit_probes(compiler, WHEN_RUN, itb_span(fifo->probe.section));
            return;
        }
    }
}

static void end_step(Compiler *compiler, Module *module, Step *step, size_t first)
{
    EACH_SECTION (section, module) {
        if (!view_of(compiler, section)->buffer || section->is.kind != kdspOutputSection)
            continue;
        bridge_exchange(compiler, section);
        emit_probes(compiler, WHEN_ALWAYS, section_span(compiler, section));
    }
    EACH_SECTION (section, module)
        if (view_of(compiler, section)->buffer)
            flow_deliver(compiler, section);
    step->after = emit_since(compiler, first);
    place_release(compiler, module->index);
    compiler->out_of_memory |= !ARRAY_APPEND(&compiler->steps, *step);
}

static uint64_t step_cost_ns(const Compiler *compiler, const Step *step)
{
    return STEP_NS + emit_cost_ns(compiler, step->before) + emit_cost_ns(compiler, step->after);
}

/* For a module that runs elsewhere: its outputs arrive where it would have run, so that every sum
 * keeps its order. */
void compile_stand_in(Compiler *compiler, Module *module)
{
    bool is_needed = false;
    EACH_SECTION (section, module)
        is_needed |= bridge_carries(compiler, section, OP_RECEIVE);
    if (!is_needed)
        return;
    Step step = {.instance = NO_INSTANCE, .module = module->object.handle};
    size_t first = compiler->ops.count;
    begin_step(compiler);
    EACH_SECTION (section, module)
        if (bridge_carries(compiler, section, OP_RECEIVE))
            flow_bind_received(compiler, section);
    end_step(compiler, module, &step, first);
    compiler->part->compiled.overhead_ns += step_cost_ns(compiler, &step);
}

/* For a head that has no module of its own. */
void compile_bare_step(Compiler *compiler)
{
    size_t first = compiler->ops.count;
    begin_step(compiler);
    Step step = {.instance = NO_INSTANCE, .before = emit_since(compiler, first)};
    compiler->part->compiled.overhead_ns += step_cost_ns(compiler, &step);
    compiler->out_of_memory |= !ARRAY_APPEND(&compiler->steps, step);
}

void compile_step(Compiler *compiler, Module *module)
{
    Step step = {
        .instance = module->instance.slot,
        .module = module->object.handle,
        .demand_cache = module->type->demand_cache,
        .entries = {(uint32_t)compiler->entries.count, (uint32_t)module->type->section_count}};
    size_t first = compiler->ops.count;
    begin_step(compiler);
    place_step(compiler, module, &step);
    EACH_SECTION (section, module)
        flow_prepare(compiler, section);
    EACH_SECTION (section, module)
        enter_section(compiler, section);
    EACH_SECTION (section, module)
        if (section->is.kind == kdspInputSection)
            emit_probes(compiler, WHEN_RUN, section_span(compiler, section));
    step.before = emit_since(compiler, first);

    first = compiler->ops.count;
    EACH_SECTION (section, module) {
        if (!step.demand_cache || !(section->is.flags & kdspAnyBank))
            flow_save(compiler, section, WHEN_RUN);
        view_of(compiler, section)->buffer->filled |= section_is_output(section);
    }
    end_step(compiler, module, &step, first);

    /* Each shard moves all channels, so its moves are no share of the module's. */
    uint64_t moves_ns = own_moves_ns(module) + step_cost_ns(compiler, &step);
    module->move_ns = module->instance.shards.count > 1 ? 0 : moves_ns;
    compiler->part->compiled.overhead_ns += moves_ns - module->move_ns;
}
