#include "compiler.h"

#include "crossing.h"
#include "manager/model/memory.h"

/* Some channels, with the bridge that they take to or from the part. */
typedef struct Passage {
    const Crossing *crossing;
    const BridgeChannels *channels;
    uint32_t bridge; /* its index among the part's */
    bool sends;
} Passage;

static bool touches(const Crossing *crossing, const Part *part)
{
    return crossing->from == part || crossing->to == part;
}

/* Visits those of one section's channels that leave or reach the part. Start with zeros. */
static bool next_of(const Compiler *compiler, const Section *section, Passage *at)
{
    const Crossings *all = &compiler->task->compilation.crossings;
    size_t index = at->crossing ? (size_t)(at->channels - at->crossing->channels.items) + 1 : 0;
    for (size_t i = at->crossing ? (size_t)(at->crossing - all->items) : 0; i < all->count; i++) {
        const Crossing *crossing = &all->items[i];
        if (!touches(crossing, compiler->part))
            continue;
        for (; index < crossing->channels.count; index++) {
            if (crossing->channels.items[index].section != section)
                continue;
            *at = (Passage){crossing, &crossing->channels.items[index], at->bridge,
                            crossing->from == compiler->part};
            return true;
        }
        at->bridge++;
        index = 0;
    }
    return false;
}

static bool is_carried(const Compiler *compiler, const Section *section, bool sends)
{
    for (Passage at = {0}; next_of(compiler, section, &at);)
        if (at.sends == sends)
            return true;
    return false;
}

bool bridge_is_received(const Compiler *compiler, const Section *output)
{
    return is_carried(compiler, output, false);
}

bool bridge_is_sent(const Compiler *compiler, const Section *output)
{
    return is_carried(compiler, output, true);
}

/* `address` is that of the section's first channel. */
static void carry(Compiler *compiler, const Section *section, Address address, unsigned when)
{
    for (Passage at = {0}; next_of(compiler, section, &at);)
        emit_bridged(compiler, at.sends ? OP_SEND : OP_RECEIVE, when,
                     span_of(section, address, at.channels->channel, at.channels->count), at.bridge,
                     at.channels->offset);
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
    const Crossings *all = &compiler->task->compilation.crossings;
    const Part *part = compiler->part;
    for (size_t i = 0; i < all->count; i++) {
        const Crossing *crossing = &all->items[i];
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
        if (bridge_is_received(compiler, itb) && itb != crossing_dry_itb(compiler->manager, part))
            compiler->mirrors[i] = place_for_good(compiler, (uint32_t)section_bytes(itb));
    }
}
