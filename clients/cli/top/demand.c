#include "demand.h"

#include "query.h"

#include <string.h>

static bool member_starts(const cJSON *object, const char *key, const char *start)
{
    return strncmp(member_text(object, key), start, strlen(start)) == 0;
}

static bool module_has_input(const cJSON *module)
{
    const cJSON *section = NULL;
    cJSON_ArrayForEach (section, member(module, "section_list"))
        if (member_starts(section, "kind", "input"))
            return true;
    return false;
}

/* An installed task that only works on what others play or record. */
static bool task_is_effect(const cJSON *task)
{
    const cJSON *module = NULL;
    cJSON_ArrayForEach (module, member(task, "module_list"))
        if (!module_has_input(module))
            return false;
    return member_is_true(task, "detached") &&
           (member_equals(task, "at", "preprocess") || member_equals(task, "at", "postprocess") ||
            member_equals(task, "at", "output"));
}

static bool task_needs_frames(const cJSON *task)
{
    return member_equals(task, "list", "realtime") && member_equals(task, "state", "active") &&
           !member_is_true(task, "standard") && !task_is_effect(task);
}

bool demand_exists(const cJSON *status, bool (*is_ignored)(const cJSON *task))
{
    const cJSON *task = NULL;
    if (member_is_true(status, "idle"))
        return false;
    cJSON_ArrayForEach (task, member(status, "tasks"))
        if (task_needs_frames(task) && !is_ignored(task))
            return true;
    return member_number(status, "monitor_gain") > 0 || member_starts(status, "input", "file:") ||
           member_starts(status, "output", "file:");
}
