/* The modules that a daemon can load. Free each answer with cJSON_Delete, even after an error. */
#ifndef RTM_COMMON_CATALOG_H
#define RTM_COMMON_CATALOG_H

#include <rtm/rtm.h>

#include <cJSON.h>

/* `name` is a module's, or a path. */
DSPError catalog_describe(DSPDevice *device, const char *name, cJSON **description);

/* Gives {"modules": [...]}, with a description of each, or its "name" and an "error". */
DSPError catalog_list(DSPDevice *device, cJSON **answer);

#endif
