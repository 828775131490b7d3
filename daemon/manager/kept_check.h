/* The shape of kept.json, which a user may have edited. */
#ifndef RTM_DAEMON_KEPT_CHECK_H
#define RTM_DAEMON_KEPT_CHECK_H

#include <wire/problem.h>

#include <cJSON.h>

/* The volume, and as much of each task as it takes to hold its place if it is not restored. */
bool kept_check_file(const cJSON *file, Problem *problem);

/* The rest of a task of such a file. */
bool kept_check_task(const cJSON *task, Problem *problem);

#endif
