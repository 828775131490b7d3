/* Choosing the DSPs for a task that is about to be inserted. A module moves by being set up again.
 */
#ifndef RTM_DAEMON_SPREAD_H
#define RTM_DAEMON_SPREAD_H

#include "draft.h"
#include "task.h"

/* Drafts the modules that must move, to be adopted by module_adopt_renewals. If there is no room
 * beside `leaving`, which may be NULL, its time is counted as free. */
bool spread_draft(Manager *manager, Task *task, Placement placement, const Task *leaving,
                  Drafts *drafts, Problem *problem);

#endif
