/* What outlasts rtmd: the volume and the kept tasks, in the format of docs/reference/kept-file.md.
 * kept_read.h reads it. */
#pragma once

#include "manager/model/model.h"

enum {
    KEPT_VERSION = 1
};

bool kept_set(Manager *manager, Task *task, bool keep, Problem *problem);

/* For a task that could not be stored after all. */
void kept_revoke(Task *task);

/* Whether anything that is kept has changed since the last call. */
bool kept_take_change(Manager *manager);

/* Notes that the task's outline has just built it, for `point`. For as long as only its values
 * change, it is kept as that task file. */
bool kept_note_built(const Manager *manager, Task *task, DSPPatchPoint point, Problem *problem);

/* The file's text. NULL if memory runs out. */
char *kept_print(const Manager *manager);
