/* The engine records events in the shared state; rtmd puts them into words. The events of a run
 * are kept if it completes, and dropped if not. rtmd sees those that were kept once they are
 * published. */
#pragma once

#include "engine.h"

/* False if there is no room. `data` is for EVENT_MESSAGE. */
bool events_add(Engine *engine, Event event, const void *data);
void events_keep(Engine *engine);
void events_drop(Engine *engine);
void events_publish(Engine *engine);

/* Whether rtmd should catch up before more is run. */
bool events_piling_up(const Engine *engine);

/* Wakes rtmd if anything was published. A system call, so not for use inside a task list. */
void events_announce(Engine *engine);
