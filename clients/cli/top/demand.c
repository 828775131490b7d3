#include "demand.h"

#include "common/query.h"

#include <string.h>

static bool member_starts(const cJSON *object, const char *key, const char *start)
{
    return strncmp(json_string(object, key), start, strlen(start)) == 0;
}

bool demand_exists(const cJSON *status, bool (*is_ignored)(const cJSON *task))
{
    const cJSON *task = NULL;
    if (json_true(status, "idle"))
        return false;
    cJSON_ArrayForEach (task, json_get(status, "tasks"))
        if (json_true(task, "needs_frames") && !is_ignored(task))
            return true;
    return json_number(status, "monitor_gain", 0) > 0 || member_starts(status, "input", "file:") ||
           member_starts(status, "output", "file:");
}
