/* A task's outline: the task file that it was made from, less the values, or else any object that a
 * client gave it. It counts as the task's memory. */
#ifndef RTM_DAEMON_OUTLINE_H
#define RTM_DAEMON_OUTLINE_H

#include "manager/model/model.h"

/* The text to give to outline_put, or NULL if the task may not hold it. */
char *outline_print(const Manager *manager, const Task *task, const cJSON *json, Problem *problem);

/* Takes over `text`, which may be NULL. */
void outline_put(Manager *manager, Task *task, char *text);

#endif
