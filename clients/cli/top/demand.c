#include "demand.h"

#include "common/query.h"

#include <string.h>

static bool member_starts(const cJSON *object, const char *key, const char *start)
{
    return strncmp(member_text(object, key), start, strlen(start)) == 0;
}

bool demand_exists(const cJSON *status, bool (*is_ignored)(const cJSON *task))
{
    const cJSON *task = NULL;
    if (member_is_true(status, "idle"))
        return false;
    cJSON_ArrayForEach (task, member(status, "tasks"))
        if (member_is_true(task, "needs_frames") && !is_ignored(task))
            return true;
    return member_number(status, "monitor_gain") > 0 || member_starts(status, "input", "file:") ||
           member_starts(status, "output", "file:");
}
