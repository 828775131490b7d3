#include "events.h"

#include <string.h>
#include <sys/eventfd.h>

static uint32_t entries_used(const Engine *engine)
{
    return engine->events_added - atomic_load(&engine->shared_list->events.tail);
}

bool events_add(Engine *engine, Event event, const void *data)
{
    /* Modules' messages get half of the ring, so that they cannot crowd out the engine's own. */
    size_t bytes = event.kind == EVENT_MESSAGE ? event.detail : 0;
    size_t limit = event.kind == EVENT_MESSAGE ? EVENT_ENTRIES / 2 : EVENT_ENTRIES;
    if (entries_used(engine) + 1 + (bytes + sizeof event - 1) / sizeof event > limit)
        return false;

    Event *entries = engine->shared_list->events.entries;
    event.frame = METER_GET(engine->shared->frame);
    entries[engine->events_added++ % EVENT_ENTRIES] = event;
    for (size_t done = 0; done < bytes; done += sizeof event) {
        size_t part = bytes - done < sizeof event ? bytes - done : sizeof event;
        memcpy(&entries[engine->events_added++ % EVENT_ENTRIES], (const char *)data + done, part);
    }
    return true;
}

void events_keep(Engine *engine)
{
    engine->events_kept = engine->events_added;
}

void events_drop(Engine *engine)
{
    engine->events_added = engine->events_kept;
}

void events_publish(Engine *engine)
{
    if (METER_GET(engine->shared_list->events.head) == engine->events_kept)
        return;
    atomic_store(&engine->shared_list->events.head, engine->events_kept);
    engine->events_published = true;
}

bool events_piling_up(const Engine *engine)
{
    return entries_used(engine) > EVENT_ENTRIES / 4;
}

void events_announce(Engine *engine)
{
    if (engine->events_published)
        eventfd_write(INHERITED_EVENT_FD, 1);
    engine->events_published = false;
}
