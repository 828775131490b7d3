#include "blank.h"

#include "ops.h"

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

void blank_sections(Engine *engine, const Step *step, const Runner *runner)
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
