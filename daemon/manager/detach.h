/* Handing a task over to rtmd itself, so that it outlives its client. */
#ifndef RTM_DAEMON_DETACH_H
#define RTM_DAEMON_DETACH_H

#include "manager/model/model.h"

bool task_detach(Manager *manager, Task *task, bool replace, Problem *problem);

/* Its two halves. `leaving` is a detached task that is to make way, or NULL. */
bool task_check_detach(const Manager *manager, const Task *task, const Task *leaving,
                       Problem *problem);
void task_hand_over(Manager *manager, Task *task);

#endif
