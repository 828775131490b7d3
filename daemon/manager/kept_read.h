/* Reading kept.json, which a user may have edited. An entry is one of its "tasks". */
#pragma once

#include "manager/model/model.h"

/* Takes the volume from the file's text, and returns its entries. NULL if it is damaged
 * (kdspBadArgument), or is of a later version. Each entry is checked only as far as it takes to
 * hold its place. */
cJSON *kept_parse(Manager *manager, const char *text, size_t bytes, Problem *problem);

/* For a file that cannot be used, and may have held a low volume or a protective task. */
void kept_mute(Manager *manager);

/* The rest of an entry. */
bool kept_check_task(const Manager *manager, const cJSON *entry, Problem *problem);

DSPPatchPoint kept_point(const cJSON *entry);

/* Adds what the entry's task needed of each DSP when it was stored. */
void kept_add_loads(const cJSON *entry, uint64_t loads_ns[MAX_DSPS]);

/* The entry's task, with no modules yet. */
Task *kept_new_task(Manager *manager, const cJSON *entry, Problem *problem);

/* Once it has been inserted. */
void kept_resume(Task *task, const cJSON *entry);

/* Inserts an empty task that says `why` the entry was not restored, and keeps the entry on disk. */
bool kept_stand_in(Manager *manager, const cJSON *entry, const char *why, Problem *problem);

/* They start in one commit, so that no generator is heard without the inserts after it. */
void kept_start_all(Manager *manager);
