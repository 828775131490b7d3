#include "cue.h"

#include "change.h"

/* While no frame runs no cue is heard, and an instance's designs would pile up without end. */
enum {
    MAX_DESIGNS_BEFORE_CUE = 4
};

static bool is_for_instance(const Change *change)
{
    return change->kind == CHANGE_DESIGN || change->kind == CHANGE_SWITCHES ||
           change->kind == CHANGE_SKIP || change->kind == CHANGE_MAIL;
}

static bool have_same_subject(const Change *a, const Change *b)
{
    return a->slot == b->slot && (is_for_instance(a) ? is_for_instance(b) : a->kind == b->kind);
}

static Parcel *take_out(Held *held, Parcel **link, Parcel *parcel)
{
    *link = parcel->next;
    if (!parcel->next)
        held->end = link;
    return parcel;
}

/* Designs that are cued in one frame are never run, but for the last. */
static void thin_out_designs(Engine *engine, uint32_t instance)
{
    Parcel **newest = NULL;
    unsigned count = 0;
    for (Parcel **link = &engine->held.first; *link; link = &(*link)->next) {
        const Parcel *parcel = *link;
        if (parcel->design && parcel->change.slot == instance && parcel->due_frame == NOT_DUE) {
            newest = link;
            count++;
        }
    }
    if (count >= MAX_DESIGNS_BEFORE_CUE)
        change_drop(engine, take_out(&engine->held, newest, *newest));
}

void cue_hold(Engine *engine, Parcel *parcel)
{
    if (parcel->design)
        thin_out_designs(engine, parcel->change.slot);
    parcel->next = NULL;
    *engine->held.end = parcel;
    engine->held.end = &parcel->next;
}

/* Returns the link that leads to `limit`. */
static Parcel **hasten_up_to(Engine *engine, const Change *later, const Parcel *limit)
{
    Parcel **link = &engine->held.first;
    while (*link && *link != limit) {
        if (have_same_subject(&(*link)->change, later))
            change_apply(engine, take_out(&engine->held, link, *link));
        else
            link = &(*link)->next;
    }
    return link;
}

void cue_hasten(Engine *engine, const Change *later)
{
    hasten_up_to(engine, later, NULL);
}

void cue_follow(Engine *engine)
{
    /* The board keeps only the last cue, so each parcel notes its frame as soon as it can. */
    uint64_t cue = atomic_load(&engine->board->cue);
    uint64_t cue_frame = atomic_load(&engine->board->cue_frame);
    for (Parcel *parcel = engine->held.first, *next = NULL; parcel; parcel = next) {
        next = parcel->next;
        if (parcel->due_frame == NOT_DUE && parcel->cue <= cue)
            parcel->due_frame = cue_frame + parcel->change.lag;
        if (parcel->due_frame <= engine->frame.number) {
            Parcel **link = hasten_up_to(engine, &parcel->change, parcel);
            change_apply(engine, take_out(&engine->held, link, parcel));
        }
    }
}
