/* Inserting, replacing and starting tasks. Each may first need modules to be set up, on other DSPs
 * or afresh. Then it sets `request->next`, and the request's turn starts again once that is done.
 */
#pragma once

#include "manager/spread.h"
#include "manager/task.h"
#include "request.h"

bool inserting_insert(Request *request, Task *task, Insertion insertion,
                      const Neighbours *neighbours);
bool inserting_replace(Request *request, Task *task, Task *old, DSPPatchPoint point);
bool inserting_switch(Request *request, const Switch *switches, size_t count);
