/* The folders that hold modules: $RTM_MODULE_PATH, the user's data folder, the install folder.
 * In system mode there is only the last. */
#pragma once

#include <wire/problem.h>

#include <json/json.h>

#include <limits.h>

/* Sets the variables by which rtm-dsp knows its bounds. `files` is the folder for file parameters
 * in system mode, and NULL otherwise. Call it before any thread is started. */
bool module_path_confine(const char *files, Problem *problem);

/* `use` is a name, or an absolute path. */
bool module_path_find(const char *use, char path[PATH_MAX], Problem *problem);

/* An array of the `name` and `path` of every module, sorted by name. NULL if memory runs out. */
cJSON *module_path_list(void);
