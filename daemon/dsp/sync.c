#include "dsp.h"

#include "descriptors.h"
#include "manager/fifo.h"
#include "manager/list.h"
#include "manager/memory.h"
#include "manager/standard.h"
#include "manager/values.h"

#include <sys/mman.h>

static void send_slot(Dsp *dsp, LinkKind kind, uint32_t slot)
{
    link_send(dsp, (Pending){.kind = kind}, (Part[]){{&slot, sizeof slot}, {0}}, -1);
}

/* ---- Drafts ---- */

static void send_setup(Dsp *dsp, Draft *draft, Part settings, uint64_t memory_limit)
{
    static const char padding[8];
    const ModuleType *type = draft->module->type;
    Part path = {type->path, strlen(type->path) + 1};
    Part argument = {type->argument, strlen(type->argument)};
    size_t padding_bytes = sizeof padding - (path.bytes + argument.bytes) % sizeof padding;
    LinkSetup setup = {.instance = draft->instance.slot,
                       .library = type->number,
                       .scale = draft->instance.scale,
                       .channels = draft->module->channels,
                       .mode = draft->design.mode,
                       .gpb_given = draft->module->asked_gpb_ns != 0,
                       .path_bytes = path.bytes + argument.bytes + padding_bytes,
                       .rate = draft->instance.rate,
                       .frame_rate = draft->instance.frame_rate,
                       .gpb_ns = draft->declared_ns,
                       .memory_limit = memory_limit};
    memset(&dsp->board->modules[setup.instance], 0, sizeof(ModuleMeter));
    Part parts[] = {{&setup, sizeof setup},   path,     argument,
                    {padding, padding_bytes}, settings, {0}};
    link_send(dsp, (Pending){.kind = LINK_SETUP, .draft = draft}, parts, type->file);
}

static void send_draft(Dsp *dsp, Draft *draft)
{
    const Module *module = draft->module;
    Bytes cells = {0};
    if (!values_encode(draft->design.values, module->type->parameters, &cells))
        dsp_reset(dsp, "rtmd ran out of memory");
    Part settings = {cells.items, cells.count};
    /* What the module holds now is about to be given up. */
    uint64_t limit = memory_left(dsp->manager, module->task->owner) + module->design.memory;
    if (draft->needs_setup) {
        send_setup(dsp, draft, settings, limit + module->instance.memory);
    } else {
        LinkDesign design = {draft->instance.slot, draft->design.mode, draft->declared_ns, limit};
        link_send(dsp, (Pending){.kind = LINK_DESIGN, .draft = draft},
                  (Part[]){{&design, sizeof design}, settings, {0}}, -1);
    }
    free(cells.items);
}

void dsp_send_drafts(Dsp *dsp, Drafts *drafts)
{
    for (size_t i = 0; i < drafts->count; i++)
        if (drafts->items[i].needs_setup || drafts->items[i].needs_design)
            send_draft(dsp, &drafts->items[i]);
    link_flush(dsp);
}

void dsp_free_drafts(Dsp *dsp, Drafts *drafts)
{
    for (size_t i = 0; dsp->state == DSP_UP && i < drafts->count; i++) {
        const Draft *draft = &drafts->items[i];
        if (draft->answered && !draft->needs_setup && !draft->adopted)
            send_slot(dsp, LINK_ABANDON, draft->instance.slot);
    }
    drafts_free(dsp->manager, drafts);
}

/* ---- Blocks ---- */

bool dsp_share_block(Block *block, bool is_fifo, Problem *problem)
{
    int file =
        descriptors_new_memory(is_fifo ? "rtm-fifo" : "rtm-section", NULL, block->bytes, problem);
    if (file < 0)
        return false;
    bool kept = descriptors_can_spare(file, problem);
    if (kept && is_fifo) {
        void *header = mmap(NULL, FIFO_DATA_OFFSET, PROT_READ | PROT_WRITE, MAP_SHARED, file, 0);
        block->header = header == MAP_FAILED ? NULL : header;
        kept = block->header || problem_no_memory(problem);
    }
    if (kept)
        block->file = file;
    else
        close(file);
    return kept;
}

static void send_block(Dsp *dsp, Block *block)
{
    LinkBlock request = {block->slot, (uint32_t)block->bytes, LINK_NO_INSTANCE, 0, 0, 0};
    const Section *source = block->source;
    /* A container whose section has since changed size is about to be replaced. */
    Pending command = {LINK_BLOCK, NULL, 0};
    if (source && !source->module->lost && block->bytes == section_bytes(source)) {
        command.module = source->module->object.handle;
        request.instance = source->module->instance.slot;
        request.section = (uint32_t)(source - source->module->sections);
        request.stride = (uint32_t)section_stride(source);
        request.length = source->shape.length;
    }
    link_send(dsp, command, (Part[]){{&request, sizeof request}, {0}}, block->file);
    block->sent = true;
    chain_move(&dsp->manager->orders.new_blocks, &dsp->manager->blocks, &block->link, NULL);
}

void dsp_free_old_blocks(Dsp *dsp)
{
    const Chain *old = &dsp->manager->orders.old_blocks;
    while (old->first) {
        Block *block = CHAIN_MEMBER(old->first, Block, link);
        if (block->sent)
            send_slot(dsp, LINK_FREE_BLOCK, block->slot);
        if (block->header)
            munmap(block->header, FIFO_DATA_OFFSET);
        if (block->file >= 0)
            close(block->file);
        block_free(dsp->manager, block);
    }
}

/* ---- Commits ---- */

static bool order_states(Manager *manager, ListIndex list)
{
    ListOrders *orders = &manager->orders.lists[list];
    CHAIN_EACH (Task, task, list_tasks(manager, list), link) {
        Change change = {
            .kind = CHANGE_TASK,
            .slot = task->slot,
            .task = {task->active, task->active_later, task->delay, task->serial, task->fade}};
        if (task->state_unsent && !ARRAY_APPEND(&orders->changes, change))
            return false;
        task->state_unsent = false;
    }
    return true;
}

/* Puts the list's orders into their final form: changes, and a memfd if there is a new program. */
static bool prepare_commit(Manager *manager, ListIndex list, int *file)
{
    ListOrders *orders = &manager->orders.lists[list];
    if (orders->program) {
        manager->orders.budgets = true;
        Problem unheard;
        Bytes program = {0};
        if (list_assemble(manager, list, &program))
            *file = descriptors_new_memory("rtm-program", program.items, program.count, &unheard);
        free(program.items);
        if (*file < 0)
            return false;
    }
    if (orders->states && !order_states(manager, list))
        return false;
    if (list == LIST_REALTIME && manager->orders.levels &&
        !ARRAY_APPEND(&orders->changes, standard_levels_change(manager)))
        return false;
    orders->program = orders->states = manager->orders.levels = false;
    return true;
}

static void send_commit(Dsp *dsp, ListIndex list, const Change *changes, size_t count, Part mail,
                        int file)
{
    if (list == LIST_REALTIME)
        dsp_end_idling(dsp);
    LinkCommit commit = {.list = list, .change_count = (uint32_t)count};
    Part parts[] = {{&commit, sizeof commit}, {changes, count * sizeof *changes}, mail, {0}};
    link_send(dsp, (Pending){.kind = LINK_COMMIT}, parts, file);
}

void dsp_send_mail(Dsp *dsp, const Module *module, const void *data, size_t bytes)
{
    Change change = {
        .kind = CHANGE_MAIL, .slot = module->instance.slot, .mail_bytes = (uint32_t)bytes};
    dsp->commit_result = kdspNoError;
    send_commit(dsp, task_list_index(module->task), &change, 1, (Part){data, bytes}, -1);
}

static void send_orders(Dsp *dsp, const int programs[LIST_COUNT])
{
    Manager *manager = dsp->manager;
    Orders *orders = &manager->orders;
    while (orders->new_blocks.first)
        send_block(dsp, CHAIN_MEMBER(orders->new_blocks.first, Block, link));
    for (ListIndex list = 0; list < LIST_COUNT; list++) {
        ListOrders *own = &orders->lists[list];
        if (programs[list] >= 0 || own->changes.count > 0)
            send_commit(dsp, list, own->changes.items, own->changes.count, (Part){0},
                        programs[list]);
        own->changes.count = 0;
    }
    dsp_free_old_blocks(dsp);
    for (size_t i = 0; i < orders->old_instances.count; i++) {
        send_slot(dsp, LINK_TEARDOWN, orders->old_instances.items[i]);
        slots_give_back(&manager->instance_slots, orders->old_instances.items[i]);
    }
    orders->old_instances.count = 0;
}

void dsp_sync(Dsp *dsp)
{
    if (dsp->state < DSP_LOADING)
        return;
    int programs[LIST_COUNT] = {-1, -1};
    if (prepare_commit(dsp->manager, LIST_REALTIME, &programs[LIST_REALTIME]) &&
        prepare_commit(dsp->manager, LIST_TIMESHARE, &programs[LIST_TIMESHARE])) {
        if (dsp->manager->orders.budgets)
            dsp_publish_budgets(dsp);
        dsp->manager->orders.budgets = false;
        send_orders(dsp, programs);
        link_flush(dsp);
    } else {
        dsp_reset(dsp, "rtmd ran out of memory");
    }
    for (ListIndex list = 0; list < LIST_COUNT; list++)
        if (programs[list] >= 0)
            close(programs[list]);
}

void dsp_settle(Dsp *dsp)
{
    /* A slow reader that has left makes room, which a timeshare task may be waiting for. */
    if (fifo_settle_all(dsp->manager))
        board_ring(&dsp->board->lists[LIST_TIMESHARE].doorbell);
}
