/* JSON as people write it: comments and trailing commas are taken, and repeated keys are not. */
#ifndef RTM_COMMON_JSON_READ_H
#define RTM_COMMON_JSON_READ_H

#include "refusal.h"

#include <cJSON.h>

/* `path` is the file that the text came from, for a refusal's place, or NULL for an argument. Free
 * the result with cJSON_Delete. */
cJSON *json_read(const char *text, const char *path, Refusal *refusal);

#endif
