/* Where a task runs, in words. `task` is an object with the `parts` of docs/reference/protocol.md.
 */
#pragma once

#include "table.h"

/* The DSPs that run its modules, as in "0-3,6". */
Phrase parts_name_dsps(const cJSON *task);

/* A table, with a row for each module of each part. */
void parts_print(const cJSON *task, int indent);
