/* The folders that hold modules: $RTM_MODULE_PATH, the user's data folder, the install folder. */
#ifndef RTM_DAEMON_MODULE_PATH_H
#define RTM_DAEMON_MODULE_PATH_H

#include "manager/problem.h"

#include <private/json.h>

#include <limits.h>

/* `use` is a name, or an absolute path. */
bool module_path_find(const char *use, char path[PATH_MAX], Problem *problem);

/* An array of the `name` and `path` of every module, sorted by name. NULL if memory runs out. */
cJSON *module_path_list(void);

#endif
