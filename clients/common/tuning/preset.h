/* A preset: all of a task's values, as the JSON that docs/how-to/tuning.md describes. Each is freed
 * with cJSON_Delete. */
#pragma once

#include "tuner.h"

/* The values that the task has now. */
cJSON *preset_capture(Tuner *tuner, const char *task_name, Problem *problem);

/* Checks all that can be checked with no task. */
cJSON *preset_read(const char *path, Problem *problem);

/* The file takes its name only when it is whole, and on the disk. */
bool preset_write(const cJSON *preset, const char *path, Problem *problem);

/* False for a file that is not a readable preset: it may be someone's work, or a later rtm's. */
bool preset_may_destroy(const char *path, Problem *problem);

/* Sets the values that differ from the task's, in one frame, or none. `path` is the preset's. */
bool preset_apply(const cJSON *preset, const char *path, Tuner *tuner, Problem *problem);
