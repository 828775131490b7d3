#include "step.h"

#include "demand.h"
#include "guard.h"
#include "ops.h"
#include "switches.h"

#include <string.h>

static bool is_used_in_turn(Address address)
{
    return address.block != BLOCK_NONE && address.block < BLOCK_FIRST_FREE;
}

/* Whether the output holds the module's first input. */
static bool is_in_place(const Runner *runner, const Entry *entries, uint32_t count, Address output)
{
    for (uint32_t i = 0; i < count; i++)
        if (runner->sections[i].kind == kdspInputSection)
            return entries[i].pushed.block == output.block &&
                   entries[i].pushed.offset == output.offset;
    return false;
}

/* Every task uses the cache and the spill area in turn, so what a module leaves unwritten there
 * would be another's sound. This zeroes its outputs and its work space, where nothing else fills
 * them. */
static void blank_sections(Engine *engine, const Step *step, const Runner *runner)
{
    const Entry *entries = program_entries(engine->run.task) + step->entries.first;
    uint32_t count =
        step->entries.count < runner->section_count ? step->entries.count : runner->section_count;
    for (uint32_t i = 0; i < count; i++) {
        const Entry *entry = &entries[i];
        uint32_t flags = runner->sections[i].flags;
        if (runner->sections[i].kind == kdspInputSection || flags & kdspLoad ||
            !is_used_in_turn(entry->pushed) ||
            (flags & kdspInPlace && is_in_place(runner, entries, count, entry->pushed)))
            continue;
        bool is_dynamic = !(entry->flags & kdspStatic) && flags & kdspAnyBank;
        if (!(flags & kdspClear) || is_dynamic)
            memset(engine_address(engine, entry->pushed), 0,
                   (size_t)entry->channels * entry->stride);
        /* It may hold a sum already, which only its ops know. The module may never push it. */
        else if (step->demand_cache)
            ops_run(engine, entry->push);
    }
}

uint32_t step_record(Engine *engine, Timing *timing, int64_t started_ns)
{
    engine->now_ns = monotonic_now();
    int64_t elapsed = engine->now_ns - started_ns;
    uint32_t ns = elapsed < UINT32_MAX ? (uint32_t)elapsed : UINT32_MAX;
    METER_ADD(timing->runs, 1);
    METER_SET(timing->last_ns, ns);
    if (ns > METER_GET(timing->peak_ns)) {
        METER_SET(timing->peak_ns, ns);
        if (ns > METER_GET(timing->worst_ns))
            METER_SET(timing->worst_ns, ns);
    }
    return ns;
}

static const DSPSectionTableEntry *build_table(const Engine *engine, const Step *step)
{
    DSPSectionTableEntry *table = engine_address(engine, step->table);
    const Entry *entry = program_entries(engine->run.task) + step->entries.first;
    for (uint32_t i = 0; i < step->entries.count; i++, entry++) {
        Address address = step->demand_cache ? entry->popped : entry->pushed;
        table[i] = (DSPSectionTableEntry){address.block ? engine_address(engine, address) : NULL,
                                          entry->length, entry->channels, entry->stride};
    }
    return table;
}

static void call(Engine *engine, const Step *step, Runner *runner, uint32_t epoch)
{
    DSPFrame *frame = &engine->frame;
    frame->sections = build_table(engine, step);
    frame->instance = runner->instance;
    frame->design = runner->design;
    frame->rate = runner->rate;
    frame->mode = runner->mode;
    frame->restart = runner->epoch != epoch;
    blank_sections(engine, step, runner);
    if (step->demand_cache)
        demand_begin(engine);
    bool switched = runner->switches && switches_before_run(runner->switches, frame);
    runner->run(frame);
    if (switched)
        switches_after_run(runner->switches, frame);
    if (step->demand_cache)
        demand_end(engine);
}

static void run_step(Engine *engine, const Step *step, Runner *runner, uint32_t epoch)
{
    Run *run = &engine->run;
    run->runner = runner;
    METER_SET(engine->shared_list->instance, step->instance);
    run->step_started_ns = engine->now_ns;
    run->kept.count = 0;
    run->messages = 0;
    run->marked = false;

    ops_run_when(engine, step->before, WHEN_RUN);
    call(engine, step, runner, epoch);
    ops_run_when(engine, step->after, WHEN_RUN);
    runner->epoch = epoch;
    runner->kept.count = run->kept.count;
    for (unsigned i = 0; i < run->kept.count; i++)
        runner->kept.designs[i] = run->kept.designs[i];

    ModuleMeter *meter = &engine->shared->modules[step->instance];
    uint32_t ns = step_record(engine, &meter->timing, run->step_started_ns);
    if (run->marked && (METER_GET(meter->marked_ns) == 0 || ns < METER_GET(meter->marked_ns)))
        METER_SET(meter->marked_ns, ns);
}

/* No module is to be charged for it. */
static void run_stand_in(Engine *engine, const Step *step)
{
    ops_run_when(engine, step->before, WHEN_RUN);
    ops_run_when(engine, step->after, WHEN_RUN);
    engine->now_ns = monotonic_now();
}

void step_run_all(Engine *engine, uint32_t epoch)
{
    const TaskProgram *task = engine->run.task;
    const Step *step = program_steps(task);
    uint32_t to_skip = 0;
    for (uint32_t i = 0; i < task->step_count; i++, step++) {
        engine->run.step = step;
        if (to_skip > 0) {
            /* Buffers still move as planned, for the modules that come after. */
            ops_run_when(engine, step->before, WHEN_SKIPPED);
            ops_run_when(engine, step->after, WHEN_SKIPPED);
            to_skip--;
        } else if (step->instance == NO_INSTANCE) {
            run_stand_in(engine, step);
        } else {
            Runner *runner = engine->tables->runners[step->instance];
            run_step(engine, step, runner, epoch);
            to_skip = (uint32_t)runner->skip_count;
        }
    }
    engine->run.step = NULL;
}
