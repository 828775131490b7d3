/* What outlasts rtmd: the volume and the kept tasks, as docs/how-to/keeping.md gives their format.
 */
#ifndef RTM_DAEMON_KEPT_H
#define RTM_DAEMON_KEPT_H

#include "manager/model/model.h"

enum {
    KEPT_VERSION = 1
};

bool kept_set(Manager *manager, Task *task, bool keep, Problem *problem);

/* The file's text. NULL if memory runs out. */
char *kept_print(const Manager *manager);

/* Takes the volume from the file's text, and returns its list of tasks. NULL if it is damaged
 * (kdspBadArgument), or is of a later version. */
cJSON *kept_parse(Manager *manager, const char *text, size_t bytes, Problem *problem);

/* Adds what a task of that list needed of each DSP when it was stored. */
void kept_add_loads(const cJSON *task, uint64_t loads_ns[MAX_DSPS]);

/* The section that a connection's end names. */
Section *kept_find_end(const Manager *manager, const Task *task, const char *end, Problem *problem);

#endif
