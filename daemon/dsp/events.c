#include "events.h"

#include "manager/dsp_events.h"
#include "sync.h"

/* Returns how many more entries it took up. */
static uint32_t take_message(Dsp *dsp, const Event *event, const EventRing *ring, uint32_t next)
{
    Event data[kdspMaxMessageSize / sizeof(Event)];
    size_t bytes = event->detail < sizeof data ? event->detail : sizeof data;
    uint32_t entries = (uint32_t)((bytes + sizeof(Event) - 1) / sizeof(Event));
    for (uint32_t i = 0; i < entries; i++)
        data[i] = ring->entries[(next + i) % EVENT_ENTRIES];
    manager_take_message(dsp->manager, event, data, bytes);
    return entries;
}

static void collect(Dsp *dsp, EventRing *ring)
{
    const PoolListener *listener = &dsp->pool->listener;
    uint32_t tail = atomic_load(&ring->tail);
    uint32_t count = atomic_load(&ring->head) - tail;
    for (uint32_t i = 0; i < count && count <= EVENT_ENTRIES; i++) {
        Event event = ring->entries[(tail + i) % EVENT_ENTRIES];
        if (event.kind == EVENT_MESSAGE)
            i += take_message(dsp, &event, ring, tail + i + 1);
        else if (event.kind == EVENT_FIFO_PASSED)
            listener->on_fifo_passed(listener->context, event.handle);
        else if (event.kind != EVENT_TASK_FADED)
            manager_take_event(dsp->manager, &event);
        else if (manager_take_fade(dsp->manager, &event))
            listener->on_faded(listener->context);
    }
    atomic_store(&ring->tail, tail + count);
}

void dsp_collect_events(Dsp *dsp)
{
    uint32_t serial = dsp->manager->task_serial;
    for (ListIndex list = 0; list < LIST_COUNT; list++)
        collect(dsp, &dsp->shared->lists[list].events);
    if (dsp->manager->task_serial != serial)
        pool_sync(dsp->pool);
}
