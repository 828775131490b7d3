/* Changing the sample rate and the frame while tasks are installed. */
#pragma once

#include "draft.h"

/* Drafts a new instance of every module that the change affects. */
bool gear_draft(Manager *manager, Gear gear, Drafts *drafts, Problem *problem);

/* Adopts them and the gear, if every connection still matches and every task still fits, and if
 * `last_word`, which may refuse too, agrees. That cuts short the replacements that are under way.
 */
bool gear_adopt(Manager *manager, Gear gear, Drafts *drafts,
                bool (*last_word)(void *context, Problem *problem), void *context,
                Problem *problem);
