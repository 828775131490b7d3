/* Reading a module file's description, which is not to be trusted. */
#pragma once

#include "manager/model/module_type.h"

/* Takes `description` over, whether or not it turns out to be a valid one. */
ModuleType *description_read(cJSON *description, const char *path, Problem *problem);
