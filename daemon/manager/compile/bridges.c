#include "compiler.h"

#include "crossing.h"
#include "manager/model/memory.h"

static bool touches(const Crossing *crossing, const Part *part)
{
    return crossing->from == part || crossing->to == part;
}

bool bridge_carries(const Compiler *compiler, const Section *section, OpCode way)
{
    EACH_IN (const Crossing, crossing, compiler->task->compilation.crossings) {
        if (compiler->part != (way == OP_SEND ? crossing->from : crossing->to))
            continue;
        EACH_IN (const BridgeChannels, channels, crossing->channels)
            if (channels->section == section)
                return true;
    }
    return false;
}

/* `address` is that of the section's first channel. */
static void carry(Compiler *compiler, const Section *section, Address address, unsigned when)
{
    uint32_t bridge = 0; /* its index among the part's */
    EACH_IN (const Crossing, crossing, compiler->task->compilation.crossings) {
        OpCode way = crossing->from == compiler->part ? OP_SEND : OP_RECEIVE;
        if (!touches(crossing, compiler->part))
            continue;
        EACH_IN (const BridgeChannels, channels, crossing->channels)
            if (channels->section == section)
                emit_bridged(compiler, way, when,
                             span_of(section, address, channels->channel, channels->count), bridge,
                             channels->offset);
        bridge++;
    }
}

void bridge_exchange(Compiler *compiler, const Section *output)
{
    carry(compiler, output, section_span(compiler, output).address, WHEN_ALWAYS);
}

/* ---- Standard sound ---- */

static const Section *sound_itb(const Compiler *compiler, size_t index)
{
    return index ? compiler->manager->sound_output : compiler->manager->sound_input;
}

Address bridge_itb_address(const Compiler *compiler, const Section *itb)
{
    Address mirror = compiler->mirrors[itb == compiler->manager->sound_output];
    return section_is_sound(itb) && mirror.block ? mirror : itb->itb.address;
}

void bridge_carry_sound(Compiler *compiler)
{
    for (size_t i = 0; i < 2 && compiler->bridges.count > 0; i++)
        carry(compiler, sound_itb(compiler, i),
              bridge_itb_address(compiler, sound_itb(compiler, i)), WHEN_RUN);
}

void bridge_receive_dry(Compiler *compiler)
{
    const Section *itb = crossing_dry_itb(compiler->manager, compiler->part);
    if (itb)
        carry(compiler, itb, itb->itb.address, WHEN_RUN);
}

void bridge_begin(Compiler *compiler)
{
    const Part *part = compiler->part;
    EACH_IN (const Crossing, crossing, compiler->task->compilation.crossings) {
        if (!touches(crossing, part))
            continue;
        Bridge bridge = {crossing->bridge->slot, (uint32_t)crossing->bytes,
                         (uint16_t)(crossing->to->lag - crossing->from->lag),
                         crossing->from == part, crossing->from->dsp == crossing->to->dsp};
        block_want(compiler->manager, crossing->bridge, dsp_set_of(part->dsp));
        compiler->out_of_memory |= !ARRAY_APPEND(&compiler->bridges, bridge);
    }
    for (size_t i = 0; i < 2 && compiler->bridges.count > 0; i++) {
        const Section *itb = sound_itb(compiler, i);
        if (bridge_carries(compiler, itb, OP_RECEIVE) &&
            itb != crossing_dry_itb(compiler->manager, part))
            compiler->mirrors[i] = place_for_good(compiler, (uint32_t)section_bytes(itb));
    }
}
