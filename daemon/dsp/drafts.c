#include "drafts.h"

#include "manager/model/memory.h"
#include "manager/values/values.h"
#include "socket.h"

static double declared_ns_of(const Draft *draft, const Shard *shard)
{
    return draft->declared_ns * ((double)shard->count / draft->module->channels);
}

static void send_setup(Dsp *dsp, Draft *draft, const Shard *shard, Piece settings,
                       uint64_t memory_limit)
{
    static const char padding[8];
    const ModuleType *type = draft->module->type;
    Piece path = {type->path, strlen(type->path) + 1};
    Piece argument = {type->argument, strlen(type->argument)};
    size_t padding_bytes = sizeof padding - (path.bytes + argument.bytes) % sizeof padding;
    SetupCommand setup = {.instance = draft->instance.slot,
                          .library = type->number,
                          .scale = draft->instance.scale,
                          .channels = shard->count,
                          .first_channel = shard->first,
                          .all_channels = draft->module->channels,
                          .mode = draft->design.mode,
                          .gpb_given = draft->module->asked_gpb_ns != 0,
                          .path_bytes = path.bytes + argument.bytes + padding_bytes,
                          .rate = draft->instance.rate,
                          .frame_rate = draft->instance.frame_rate,
                          .gpb_ns = declared_ns_of(draft, shard),
                          .memory_limit = memory_limit};
    memset(&dsp->shared->modules[setup.instance], 0, sizeof(ModuleMeter));
    Piece pieces[] = {{&setup, sizeof setup},   path,     argument,
                      {padding, padding_bytes}, settings, {0}};
    dsp_send(dsp, (SentCommand){.kind = COMMAND_SETUP, .draft = draft, .shard = *shard}, pieces,
             type->file);
}

static void send_draft(Dsp *dsp, Draft *draft, const Shard *shard)
{
    const Module *module = draft->module;
    Bytes cells = {0};
    if (!values_encode(draft->design.values, module->type->parameters, &cells))
        dsp_reset(dsp, "rtmd ran out of memory");
    Piece settings = {cells.items, cells.count};
    /* What the module holds now is about to be given up. */
    uint64_t limit = memory_left(dsp->manager, module->task->owner) + module->design.memory;
    if (draft->needs_setup) {
        send_setup(dsp, draft, shard, settings, limit + module->instance.memory);
    } else {
        DesignCommand design = {draft->instance.slot, draft->design.mode,
                                declared_ns_of(draft, shard), limit};
        dsp_send(dsp, (SentCommand){.kind = COMMAND_DESIGN, .draft = draft, .shard = *shard},
                 (Piece[]){{&design, sizeof design}, settings, {0}}, -1);
    }
    free(cells.items);
}

void dsp_send_drafts(Dsp *dsp, Drafts *drafts)
{
    for (Draft *draft = drafts->items; draft && draft < drafts->items + drafts->count; draft++)
        EACH_SHARD (shard, &draft->instance)
            if (shard->dsp == dsp->index && (draft->needs_setup || draft->needs_design))
                send_draft(dsp, draft, shard);
    dsp_flush(dsp);
}

void pool_send_drafts(Pool *pool, Drafts *drafts)
{
    EACH_DSP (dsp, pool)
        dsp_send_drafts(dsp, drafts);
}

/* When one DSP is lost, the others may still be running the hooks. */
static void disown_drafts(Dsp *dsp, const Drafts *drafts)
{
    for (size_t i = dsp->answered; i < dsp->sent.count; i++) {
        Draft **draft = &dsp->sent.items[i].draft;
        if ((uintptr_t)*draft - (uintptr_t)drafts->items < drafts->count * sizeof(Draft))
            *draft = NULL;
    }
}

void pool_free_drafts(Pool *pool, Drafts *drafts)
{
    EACH_DSP (dsp, pool)
        disown_drafts(dsp, drafts);
    for (size_t i = 0; i < drafts->count; i++) {
        const Draft *draft = &drafts->items[i];
        EACH_SHARD (shard, &draft->instance)
            if (draft->needs_design && !draft->needs_setup && !draft->adopted &&
                pool->dsps[shard->dsp].state == DSP_UP)
                dsp_send_slot(&pool->dsps[shard->dsp], COMMAND_ABANDON, draft->instance.slot);
    }
    drafts_free(pool->manager, drafts);
}
