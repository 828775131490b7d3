#include "demand.h"

#include "guard.h"
#include "ops.h"

#include <string.h>

static _Noreturn void refuse(Engine *engine, unsigned section, DSPStopReason reason)
{
    engine->run.section = section;
    guard_abandon(engine, reason);
}

static const Entry *cached_entry(Engine *engine, unsigned section, DSPStopReason otherwise)
{
    const Step *step = engine->run.step;
    if (!step->demand_cache || section >= step->entries.count)
        refuse(engine, section, otherwise);
    const Entry *entry = program_entries(engine->run.task) + step->entries.first + section;
    if (!(entry->flags & kdspAnyBank))
        refuse(engine, section, otherwise);
    return entry;
}

static void **table_address(const Engine *engine, unsigned section)
{
    DSPSectionTableEntry *table = engine_address(engine, engine->run.step->table);
    return &table[section].address;
}

static uint32_t entry_bytes(const Entry *entry)
{
    return entry->channels * entry->stride;
}

static char *stack_top(const Engine *engine, unsigned bank)
{
    uint32_t offset = engine->run.step->stacks[bank].offset + engine->demand.used[bank];
    return engine_address(engine, (Address){BLOCK_CACHE + engine->list, offset});
}

static char *stack_push(Engine *engine, const Entry *entry, unsigned section)
{
    DemandState *demand = &engine->demand;
    for (unsigned bank = 0; bank < BANK_COUNT && !demand->bank[section]; bank++) {
        uint32_t room = engine->run.step->stacks[bank].bytes - demand->used[bank];
        if (!(entry->flags & (uint32_t)kdspBankA << bank) || entry_bytes(entry) > room)
            continue;
        char *container = stack_top(engine, bank);
        demand->used[bank] += entry_bytes(entry);
        demand->bank[section] = (uint8_t)(bank + 1);
        return container;
    }
    refuse(engine, section, kdspStopBadPush);
}

static char *stack_pop(Engine *engine, const Entry *entry, unsigned section)
{
    DemandState *demand = &engine->demand;
    if (!demand->bank[section])
        refuse(engine, section, kdspStopBadPop);
    unsigned bank = demand->bank[section] - 1U;
    char *container = *table_address(engine, section);
    if (container + entry_bytes(entry) != stack_top(engine, bank))
        refuse(engine, section, kdspStopBadPop);
    demand->used[bank] -= entry_bytes(entry);
    demand->bank[section] = 0;
    return container;
}

static void copy(Engine *engine, const Entry *entry, void *to, const void *from)
{
    memcpy(to, from, entry_bytes(entry));
    METER_ADD(engine->run.meter->traffic[entry->traffic], entry_bytes(entry));
}

void demand_push(DSPFrame *frame, unsigned section)
{
    Engine *engine = engine_of(frame);
    const Entry *entry = cached_entry(engine, section, kdspStopBadPush);
    ops_run(engine, entry->push);
    if (entry->flags & kdspStatic) {
        *table_address(engine, section) = engine_address(engine, entry->pushed);
        return;
    }
    char *container = stack_push(engine, entry, section);
    if (entry->flags & kdspLoad)
        copy(engine, entry, container, engine_address(engine, entry->popped));
    else
        memset(container, 0, entry_bytes(entry));
    *table_address(engine, section) = container;
}

void demand_pop(DSPFrame *frame, unsigned section)
{
    Engine *engine = engine_of(frame);
    const Entry *entry = cached_entry(engine, section, kdspStopBadPop);
    if (!(entry->flags & kdspStatic)) {
        const char *container = stack_pop(engine, entry, section);
        if (entry->flags & kdspSave)
            copy(engine, entry, engine_address(engine, entry->popped), container);
    }
    ops_run(engine, entry->pop);
    *table_address(engine, section) = engine_address(engine, entry->popped);
}

void demand_begin(Engine *engine)
{
    memset(engine->demand.used, 0, sizeof engine->demand.used);
    memset(engine->demand.bank, 0, engine->run.step->entries.count);
}

void demand_end(Engine *engine)
{
    if (engine->demand.used[0] == 0 && engine->demand.used[1] == 0)
        return;
    unsigned section = 0;
    while (!engine->demand.bank[section])
        section++;
    refuse(engine, section, kdspStopBadPop);
}
