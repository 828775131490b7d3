/* What each part of a task needs from the others, and the bridges that carry it. */
#pragma once

#include "manager/model/model.h"

/* A bridge that stays as it was keeps the frames that are on it. */
bool crossings_plan(Manager *manager, Task *task, Problem *problem);
void crossings_release(Manager *manager, Task *task);

/* Whether it is this part that delivers the wire of an output. */
bool crossing_lands_in(const Part *part, const Section *output, const Wire *wire);

/* The ITB that the part must put back in step with its late output, or NULL. */
const Section *crossing_dry_itb(const Manager *manager, const Part *part);

/* Keeps the bridges, and the frames that are on them, out of the way of a plan that is only tried.
 * crossings_settle then releases either them or the new ones. */
void crossings_set_aside(Task *task);
void crossings_settle(Manager *manager, Task *task, bool keep_new);
