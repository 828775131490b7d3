/* One task taking over from another at a patch point. Until the fade is over the old one stays in
 * the list, out of sight, so that it can play on if the new one fails. */
#pragma once

#include "manager/model/model.h"

bool replace_begin(Manager *manager, Task *task, Task *old, DSPPatchPoint point, Problem *problem);

void replace_finish_all(Manager *manager);

/* Finishes the replacements whose fade is over, and undoes those whose new task has faulted. */
void replace_settle_all(Manager *manager);
