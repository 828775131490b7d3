/* The user's presets, in $XDG_CONFIG_HOME/rtm/presets/TASK/NAME.json. */
#pragma once

#include "common/refusal.h"

/* Where that preset is or would be, to be freed with free(). */
char *preset_store_path(const char *task_name, const char *name, Problem *problem);

/* Makes the folders that lead to `path`. A failure shows when the file is written. */
void preset_store_prepare(const char *path);

/* A sorted array of objects with "task", "name" and "path", for one task or with NULL for all. Free
 * it with cJSON_Delete. */
cJSON *preset_store_list(const char *task_name, Problem *problem);

/* Whether the preset is there, at the `path` that preset_store_path gave. */
bool preset_store_find(const char *task_name, const char *name, const char *path, Problem *problem);
