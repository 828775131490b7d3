/* What a task would take if it were installed: its modules in order, its memory and its cost. */
#pragma once

#include "trial.h"

#include <cJSON.h>

/* Adds to `report` the members that docs/how-to/inspecting.md lists, for a daemon with that many
 * DSPs, and leaves the trial with no task. */
Status inventory_take(const Trial *trial, uint32_t dsps, cJSON *report);
