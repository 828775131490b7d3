#include "compiler.h"

Buffer *buffer_new(Compiler *compiler, size_t bytes, uint32_t last_step)
{
    Buffer *buffer = calloc(1, sizeof *buffer);
    if (!buffer) {
        compiler->out_of_memory = true;
        compiler->spare = (Buffer){.fixed = true};
        return &compiler->spare;
    }
    *buffer = (Buffer){compiler->buffers, .bytes = (uint32_t)((bytes + 63) & ~(size_t)63),
                       .last_step = last_step};
    compiler->buffers = buffer;
    return buffer;
}

Buffer *buffer_at(Compiler *compiler, Address address)
{
    Buffer *buffer = buffer_new(compiler, 0, 0);
    buffer->fixed = true;
    buffer->address = address;
    return buffer;
}

void place_begin(Compiler *compiler)
{
    ListIndex list = task_list_index(compiler->task);
    uint32_t half = compiler->manager->cache_bytes / 2;
    Room room = compiler->task->survey.room;
    compiler->zones[ZONE_A] = (Zone){BLOCK_CACHE + list, 0, half, {0}};
    compiler->zones[ZONE_B] = (Zone){BLOCK_CACHE + list, half, room.bank_b_end, {0}};
    compiler->zones[ZONE_SPILL] =
        (Zone){BLOCK_SPILL + list, room.spill_start, MAX_SPILL_BYTES, {0}};
    compiler->out_of_spill = room.spill_start > MAX_SPILL_BYTES;
    compiler->part->compiled.spill_end = room.spill_start;
}

static void note_spill(Compiler *compiler, size_t end)
{
    Compiled *compiled = &compiler->part->compiled;
    if (end > MAX_SPILL_BYTES)
        compiler->out_of_spill = true;
    else if (end > compiled->spill_end)
        compiled->spill_end = (uint32_t)end;
}

Address place_for_good(Compiler *compiler, uint32_t bytes)
{
    Zone *bank = &compiler->zones[ZONE_B];
    Zone *spill = &compiler->zones[ZONE_SPILL];
    if (bytes <= (bank->end - bank->start) / 4) {
        bank->end -= bytes;
        return (Address){bank->block, bank->end};
    }
    Address address = {spill->block, spill->start};
    note_spill(compiler, (size_t)spill->start + bytes);
    spill->start = compiler->part->compiled.spill_end;
    return address;
}

/* ---- One zone ---- */

typedef struct Gap {
    Zone *zone;
    size_t index; /* of the buffer that follows it */
    uint32_t offset;
} Gap;

static bool find_gap(Zone *zone, uint32_t bytes, Gap *gap)
{
    *gap = (Gap){zone, 0, zone->start};
    for (; gap->index < zone->buffers.count; gap->index++) {
        const Buffer *next = zone->buffers.items[gap->index];
        if (next->address.offset - gap->offset >= bytes)
            return true;
        gap->offset = next->address.offset + next->bytes;
    }
    return (size_t)gap->offset + bytes <= zone->end;
}

/* What would be free without the buffers that are not pinned, or with them. */
static uint32_t zone_free(const Zone *zone, bool evicting)
{
    uint32_t bytes = zone->end - zone->start;
    for (size_t i = 0; i < zone->buffers.count; i++)
        if (!evicting || zone->buffers.items[i]->pinned)
            bytes -= zone->buffers.items[i]->bytes;
    return bytes;
}

static void leave_zone(Compiler *compiler, const Buffer *buffer)
{
    for (Zone *zone = compiler->zones; zone < compiler->zones + ZONE_COUNT; zone++)
        for (size_t i = 0; zone->block == buffer->address.block && i < zone->buffers.count; i++)
            if (zone->buffers.items[i] == buffer)
                ARRAY_REMOVE(&zone->buffers, i);
}

static void relocate(Compiler *compiler, Buffer *buffer, Address to)
{
    if (buffer->filled)
        emit_move(compiler, buffer, to);
    buffer->address = to;
}

/* The gap is in another zone than the buffer. */
static void move_into(Compiler *compiler, Buffer *buffer, Gap gap)
{
    leave_zone(compiler, buffer);
    relocate(compiler, buffer, (Address){gap.zone->block, gap.offset});
    if (!ARRAY_APPEND(&gap.zone->buffers, buffer)) {
        compiler->out_of_memory = true;
        return;
    }
    Buffer **buffers = gap.zone->buffers.items;
    for (size_t i = gap.zone->buffers.count - 1; i > gap.index; i--)
        buffers[i] = buffers[i - 1];
    buffers[gap.index] = buffer;
}

static void spill(Compiler *compiler, Buffer *buffer)
{
    Gap gap;
    bool fits = find_gap(&compiler->zones[ZONE_SPILL], buffer->bytes, &gap);
    note_spill(compiler, (size_t)gap.offset + buffer->bytes);
    if (buffer->filled && buffer->producer) {
        buffer->producer->runtime_flags |= buffer->producer->is.flags & kdspSave;
        buffer->producer->secondary = kdspInLocalMemory;
    }
    if (fits)
        move_into(compiler, buffer, gap);
    else
        leave_zone(compiler, buffer);
}

/* Slides buffers down, only as many as it takes to open a gap of `bytes`. */
static void compact(Compiler *compiler, Zone *zone, uint32_t bytes)
{
    uint32_t offset = zone->start;
    for (size_t i = 0; i < zone->buffers.count; i++) {
        Buffer *buffer = zone->buffers.items[i];
        if (buffer->address.offset - offset >= bytes)
            return;
        if (buffer->address.offset != offset)
            relocate(compiler, buffer, (Address){zone->block, offset});
        offset += buffer->bytes;
    }
}

/* Of those that this step does not use, the one that lives longest. */
static Buffer *choose_victim(const Zone *zone)
{
    Buffer *victim = NULL;
    for (size_t i = 0; i < zone->buffers.count; i++) {
        Buffer *buffer = zone->buffers.items[i];
        if (!buffer->pinned && (!victim || buffer->last_step > victim->last_step))
            victim = buffer;
    }
    return victim;
}

typedef enum Effort {
    AS_IT_IS,
    BY_MOVING,
    BY_SPILLING,
    EFFORT_COUNT
} Effort;

static bool make_room(Compiler *compiler, Zone *zone, uint32_t bytes, Effort effort, Gap *gap)
{
    if (find_gap(zone, bytes, gap))
        return true;
    if (effort == AS_IT_IS || zone_free(zone, effort == BY_SPILLING) < bytes)
        return false;
    while (zone_free(zone, false) < bytes)
        spill(compiler, choose_victim(zone));
    if (!find_gap(zone, bytes, gap))
        compact(compiler, zone, bytes);
    return find_gap(zone, bytes, gap);
}

/* ---- All zones ---- */

static bool make_room_in_cache(Compiler *compiler, uint32_t bytes, uint32_t banks, Gap *gap)
{
    ZoneIndex preferred = banks & kdspBankA ? ZONE_A : ZONE_B;
    ZoneIndex other = preferred == ZONE_A ? ZONE_B : ZONE_A;
    for (Effort effort = AS_IT_IS; effort < EFFORT_COUNT; effort++)
        if (make_room(compiler, &compiler->zones[preferred], bytes, effort, gap) ||
            make_room(compiler, &compiler->zones[other], bytes, effort, gap))
            return true;
    return false;
}

void place_buffer(Compiler *compiler, Buffer *buffer, uint32_t banks)
{
    DSPPlace place = place_of(compiler, buffer->address);
    buffer->pinned = true;
    if (buffer->fixed || place == kdspInBankA || place == kdspInBankB)
        return;
    Gap gap;
    if (!buffer->local && make_room_in_cache(compiler, buffer->bytes, banks, &gap)) {
        buffer->reloaded = buffer->filled;
        move_into(compiler, buffer, gap);
    } else if (place == kdspNowhere) {
        spill(compiler, buffer);
    }
}

Buffer *place_stack(Compiler *compiler, ZoneIndex bank, size_t bytes, uint32_t step)
{
    Zone *zone = &compiler->zones[bank];
    uint32_t most = zone_free(zone, true);
    Buffer *stack = buffer_new(compiler, MIN(bytes, most), step);
    Gap gap;
    stack->pinned = true;
    if (stack->bytes > 0 && make_room(compiler, zone, stack->bytes, BY_SPILLING, &gap))
        move_into(compiler, stack, gap);
    return stack;
}

void place_release(Compiler *compiler, uint32_t step)
{
    Compiled *compiled = &compiler->part->compiled;
    uint32_t audio = 0;
    uint32_t cached = 0;
    for (ZoneIndex index = 0; index < ZONE_COUNT; index++) {
        Zone *zone = &compiler->zones[index];
        size_t kept = 0;
        for (size_t i = 0; i < zone->buffers.count; i++) {
            Buffer *buffer = zone->buffers.items[i];
            audio += buffer->audio;
            cached += index == ZONE_SPILL ? 0 : buffer->bytes;
            buffer->pinned = buffer->reloaded = false;
            if (buffer->last_step > step)
                zone->buffers.items[kept++] = buffer;
        }
        zone->buffers.count = kept;
    }
    compiled->buffers = MAX(audio, compiled->buffers);
    compiled->cache_used = MAX(cached, compiled->cache_used);
}
