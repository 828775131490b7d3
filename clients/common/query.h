/* Calls of docs/reference/protocol.md, and librtm's errors as data. */
#pragma once

#include <json/json.h>
#include <rtm/rtm.h>
#include <wire/problem.h>

/* `params` may be NULL. Free the answer with cJSON_Delete; it is NULL after an error. */
DSPError query_call(DSPDevice *device, const char *method, const char *params, cJSON **answer);

/* The same, and takes `params` over. */
DSPError query_send(DSPDevice *device, const char *method, cJSON *params, cJSON **answer);

/* Whether a call of librtm succeeded. If not, `problem` gets its error. */
bool query_check(DSPError error, Problem *problem);

/* For a private daemon that is like `device`, and refuses no task for its cost. */
DSPPrivateOptions gear_imitate(const DSPDeviceInfo *device);

/* ---- The modules that a daemon can load. Free each answer, even after an error. ---- */

/* `name` is a module's, or a path. */
DSPError catalog_describe(DSPDevice *device, const char *name, cJSON **description);

/* Gives {"modules": [...]}, with a description of each, or its "name" and an "error". */
DSPError catalog_list(DSPDevice *device, cJSON **answer);
