#include "events.h"

#include <string.h>
#include <sys/eventfd.h>

static uint32_t slots_used(const Engine *engine)
{
    return engine->event_draft - atomic_load(&engine->shared_list->events.tail);
}

bool events_draft(Engine *engine, Event event, const void *data)
{
    /* Modules' messages get half of the ring, so that they cannot crowd out the engine's own. */
    size_t bytes = event.kind == EVENT_MESSAGE ? event.detail : 0;
    size_t limit = event.kind == EVENT_MESSAGE ? EVENT_SLOTS / 2 : EVENT_SLOTS;
    if (slots_used(engine) + 1 + (bytes + sizeof event - 1) / sizeof event > limit)
        return false;

    Event *slots = engine->shared_list->events.slots;
    event.frame = METER_GET(engine->shared->frame);
    slots[engine->event_draft++ % EVENT_SLOTS] = event;
    for (size_t done = 0; done < bytes; done += sizeof event) {
        size_t part = bytes - done < sizeof event ? bytes - done : sizeof event;
        memcpy(&slots[engine->event_draft++ % EVENT_SLOTS], (const char *)data + done, part);
    }
    return true;
}

void events_keep_drafts(Engine *engine)
{
    engine->event_head = engine->event_draft;
}

void events_drop_drafts(Engine *engine)
{
    engine->event_draft = engine->event_head;
}

void events_publish(Engine *engine)
{
    if (METER_GET(engine->shared_list->events.head) == engine->event_head)
        return;
    atomic_store(&engine->shared_list->events.head, engine->event_head);
    engine->events_published = true;
}

bool events_piling_up(const Engine *engine)
{
    return slots_used(engine) > EVENT_SLOTS / 4;
}

void events_announce(Engine *engine)
{
    if (engine->events_published)
        eventfd_write(INHERITED_EVENT_FD, 1);
    engine->events_published = false;
}
