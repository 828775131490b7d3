#include "pending_changes.h"

#include "engine_setup.h"
#include "frame/switches.h"

#include <stdlib.h>
#include <string.h>

/* The memory of a module's bypass and mute, which it has from their first use on. */
static Switches *switches_new(const SwitchShape *shape)
{
    size_t head = DSPChannelStride(kdspBytes, sizeof(Switches));
    size_t stride = DSPChannelStride(kdspFloat32, shape->length);
    size_t input = shape->in_channels * stride;
    size_t before = shape->out_channels * stride;
    size_t line = sizeof(LagLine) + (size_t)shape->latency * shape->in_channels * sizeof(float);
    char *memory = memory_new(head + input + before + line);
    if (!memory)
        return NULL;
    Switches *switches = (Switches *)memory;
    *switches = (Switches){.shape = *shape,
                           .wet = {{1, 1, 1}},
                           .input = (float *)(memory + head),
                           .before = (float *)(memory + head + input),
                           .line = (LagLine *)(memory + head + input + before)};
    return switches;
}

static bool pack(const Service *service, PendingChange *pending)
{
    if (pending->change.kind == CHANGE_DESIGN) {
        pending->design = instance_take_design(service_instance(service, pending->change.slot));
        pending->design_data = pending->design->data;
        pending->mode = pending->design->mode;
    }
    if (pending->change.kind != CHANGE_SWITCHES)
        return true;
    Instance *instance = service_instance(service, pending->change.slot);
    const SwitchShape *shape = &pending->change.switches.shape;
    if (instance->newest_switches &&
        memcmp(&instance->newest_switches->shape, shape, sizeof *shape) == 0)
        return true;
    pending->switches = switches_new(shape);
    instance->newest_switches = pending->switches;
    return pending->switches;
}

static bool pack_all(Service *service, const CommitCommand *request, PendingChange **link)
{
    const Change *changes = (const Change *)(request + 1);
    for (uint32_t i = 0; i < request->change_count; i++, link = &(*link)->next) {
        *link = malloc(sizeof **link);
        if (!*link)
            return false;
        **link = (PendingChange){.change = changes[i],
                                 .cue = request->cue,
                                 .due_frame = NOT_DUE,
                                 .mail = changes + request->change_count};
        service->changes_out++;
        if (!pack(service, *link))
            return false;
    }
    return true;
}

static void unpack(Service *service, PendingChange *pending)
{
    uint32_t slot = pending->change.slot;
    if (pending->design && pending->dropped)
        instance_free_design(service_instance(service, slot), pending->design);
    else if (pending->design)
        instance_adopt_design(service_instance(service, slot), pending->design, &pending->kept);
    free(pending->switches);
    free(pending);
    service->changes_out--;
}

static void free_all(PendingChange *list)
{
    for (PendingChange *next = NULL; list; list = next) {
        next = list->next;
        free(list);
    }
}

static PendingChange *reversed(PendingChange *list)
{
    PendingChange *done = NULL;
    for (PendingChange *next = NULL; list; done = list, list = next) {
        next = list->next;
        list->next = done;
    }
    return done;
}

static void collect(Service *service, Engine *engine)
{
    PendingChange *pending = reversed(atomic_exchange(&engine->handed_back, NULL));
    bool was_in_hook = atomic_exchange(&service->shared->in_hook, true);
    for (PendingChange *next = NULL; pending; pending = next) {
        next = pending->next;
        unpack(service, pending);
    }
    atomic_store(&service->shared->in_hook, was_in_hook);
}

/* What the real-time engine holds must not overtake changes that do not go through it. */
static void make_way_for(Service *service, const Change *changes, uint32_t count)
{
    Engine *engine = service->engines[LIST_REALTIME];
    collect(service, engine);
    if (service->changes_out == 0 || count == 0)
        return;
    bool was_in_hook = atomic_exchange(&service->shared->in_hook, false);
    engine_commit(engine, &(Commit){.foreseen = changes, .foreseen_count = count}, -1);
    atomic_store(&service->shared->in_hook, was_in_hook);
    collect(service, engine);
}

bool pending_changes_commit(Service *service, const CommitCommand *request, int program,
                            DSPError *result)
{
    Engine *engine = service->engines[request->list];
    Commit commit = {0};
    if (request->list != LIST_REALTIME)
        make_way_for(service, (const Change *)(request + 1), request->change_count);
    if (!pack_all(service, request, &commit.changes) || !engine_commit(engine, &commit, program)) {
        free_all(commit.changes);
        return false;
    }
    collect(service, engine);
    *result = commit.result;
    return true;
}

void pending_changes_recall(Service *service, uint32_t instance)
{
    make_way_for(service, &(Change){.kind = CHANGE_DESIGN, .slot = instance}, 1);
}
