/* Standard sound: its five tasks, its two ITBs, and the patch points between them. */
#pragma once

#include "model.h"

/* After the tasks that are already at that point. */
Insertion standard_insertion(const Manager *manager, DSPPatchPoint point);
DSPPatchPoint standard_point_of(const Task *task);

/* Whether the task writes the two ITBs only as its patch point allows. */
bool standard_check_writes(const Manager *manager, const Task *task, Problem *problem);

void standard_set_levels(Manager *manager, Levels levels);

/* Samples by which the active tasks at a point delay the signal. */
uint64_t standard_latency(const Manager *manager, DSPPatchPoint point);

/* The ITB that a task may write where it is, or NULL. */
const Section *standard_itb_for(const Manager *manager, const Task *task);
