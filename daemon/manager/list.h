/* A whole task list, as a frame program. */
#ifndef RTM_DAEMON_LIST_H
#define RTM_DAEMON_LIST_H

#include "model.h"

/* Compiles those of its tasks that need it. */
bool list_compile(Manager *manager, ListIndex list, Problem *problem);

/* Compiles, and joins the tasks' programs into one. A task that cannot be compiled is stopped and
 * left out. False if memory runs out. */
bool list_assemble(Manager *manager, ListIndex list, Bytes *program);

static inline Chain *list_tasks(Manager *manager, ListIndex list)
{
    return &manager->tasks[list == LIST_REALTIME ? kdspRealTimeList : kdspTimeshareList];
}

#endif
