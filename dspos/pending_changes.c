#include "pending_changes.h"

#include "engine_setup.h"
#include "instance.h"
#include "switches_setup.h"

#include <stdlib.h>

static Instance *instance_for(const Service *service, const Parcel *parcel)
{
    return (Instance *)service->tables.runners[parcel->change.slot];
}

static bool pack(const Service *service, Parcel *parcel)
{
    if (parcel->change.kind == CHANGE_DESIGN) {
        parcel->design = instance_take_design(instance_for(service, parcel));
        parcel->design_data = parcel->design->data;
        parcel->mode = parcel->design->mode;
    }
    if (parcel->change.kind != CHANGE_SWITCHES)
        return true;
    Instance *instance = instance_for(service, parcel);
    if (switches_fit(instance->newest_switches, &parcel->change.switches.shape))
        return true;
    parcel->switches = switches_new(&parcel->change.switches.shape);
    instance->newest_switches = parcel->switches;
    return parcel->switches;
}

static bool pack_all(Service *service, const LinkCommit *request, Parcel **link)
{
    const Change *changes = (const Change *)(request + 1);
    for (uint32_t i = 0; i < request->change_count; i++, link = &(*link)->next) {
        *link = malloc(sizeof **link);
        if (!*link)
            return false;
        **link = (Parcel){.change = changes[i],
                          .cue = request->cue,
                          .due_frame = NOT_DUE,
                          .mail = changes + request->change_count};
        service->parcels_out++;
        if (!pack(service, *link))
            return false;
    }
    return true;
}

static void unpack(Service *service, Parcel *parcel)
{
    if (parcel->design && parcel->dropped)
        instance_free_design(instance_for(service, parcel), parcel->design);
    else if (parcel->design)
        instance_adopt_design(instance_for(service, parcel), parcel->design, &parcel->kept);
    free(parcel->switches);
    free(parcel);
    service->parcels_out--;
}

static void free_all(Parcel *parcels)
{
    for (Parcel *next = NULL; parcels; parcels = next) {
        next = parcels->next;
        free(parcels);
    }
}

static Parcel *reversed(Parcel *parcels)
{
    Parcel *done = NULL;
    for (Parcel *next = NULL; parcels; done = parcels, parcels = next) {
        next = parcels->next;
        parcels->next = done;
    }
    return done;
}

static void collect(Service *service, Engine *engine)
{
    Parcel *parcel = reversed(atomic_exchange(&engine->handed_back, NULL));
    bool was_in_hook = atomic_exchange(&service->board->in_hook, true);
    for (Parcel *next = NULL; parcel; parcel = next) {
        next = parcel->next;
        unpack(service, parcel);
    }
    atomic_store(&service->board->in_hook, was_in_hook);
}

/* What the real-time engine holds must not overtake changes that do not go through it. */
static void make_way_for(Service *service, const Change *changes, uint32_t count)
{
    Engine *engine = service->engines[LIST_REALTIME];
    collect(service, engine);
    if (service->parcels_out == 0 || count == 0)
        return;
    bool was_in_hook = atomic_exchange(&service->board->in_hook, false);
    engine_commit(engine, &(Commit){.foreseen = changes, .foreseen_count = count}, -1);
    atomic_store(&service->board->in_hook, was_in_hook);
    collect(service, engine);
}

bool parcels_commit(Service *service, const LinkCommit *request, int program, DSPError *result)
{
    Engine *engine = service->engines[request->list];
    Commit commit = {0};
    if (request->list != LIST_REALTIME)
        make_way_for(service, (const Change *)(request + 1), request->change_count);
    if (!pack_all(service, request, &commit.parcels) || !engine_commit(engine, &commit, program)) {
        free_all(commit.parcels);
        return false;
    }
    collect(service, engine);
    *result = commit.result;
    return true;
}

void parcels_recall(Service *service, uint32_t instance)
{
    make_way_for(service, &(Change){.kind = CHANGE_DESIGN, .slot = instance}, 1);
}
