#include "kept_check.h"

#include "kept.h"

#include <json/members.h>
#include <wire/protocol.h>

static const Member file_members[] = {
    {"version", MEMBER_WHOLE, true, KEPT_VERSION, .most = KEPT_VERSION},
    {"attenuation_db", MEMBER_NUMBER, true, 0, .most = MAX_ATTENUATION_DB},
    {"mute", MEMBER_BOOLEAN, .required = true},
    {"tasks", MEMBER_LIST, .required = true},
    {0},
};

static const Member task_members[] = {
    {"name", .type = MEMBER_TEXT},
    {"at", .type = MEMBER_TEXT},
    {"on_fault", .type = MEMBER_TEXT},
    {"active", .type = MEMBER_BOOLEAN},
    {"channels", MEMBER_WHOLE, true, 1, .most = kdspMaxChannels},
    {"dsp", MEMBER_WHOLE, .most = UINT32_MAX},
    {"anywhere", .type = MEMBER_BOOLEAN},
    {"split", MEMBER_WHOLE, .most = UINT32_MAX},
    {"loads_ns", .type = MEMBER_LIST},
    {"outline", .type = MEMBER_OBJECT},
    {"modules", .type = MEMBER_LIST},
    {"connections", .type = MEMBER_LIST},
    {0},
};

static const Member module_members[] = {
    {"id", .type = MEMBER_TEXT},
    {"use", MEMBER_TEXT, .required = true},
    {"set", MEMBER_OBJECT, .required = true},
    {"channels", MEMBER_WHOLE, .most = kdspMaxChannels},
    {"scale", MEMBER_WHOLE, .most = UINT32_MAX},
    {"rate", MEMBER_NUMBER, .most = 1e9},
    {"gpb_us", MEMBER_NUMBER, .most = 1e9},
    {"mode", MEMBER_WHOLE, .most = UINT32_MAX},
    {"skip_count", MEMBER_WHOLE, .least = -1, .most = INT32_MAX},
    {"counted", .type = MEMBER_BOOLEAN},
    {0},
};

static const Member connection_members[] = {
    {"from", MEMBER_TEXT, .required = true},
    {"to", MEMBER_TEXT, .required = true},
    {"from_channel", MEMBER_WHOLE, .most = kdspMaxChannels},
    {"to_channel", MEMBER_WHOLE, .most = kdspMaxChannels},
    {"channels", MEMBER_WHOLE, .most = kdspMaxChannels},
    {"connection", .type = MEMBER_TEXT},
    {0},
};

static bool can_stand_in(const cJSON *task)
{
    const char *name = json_text(task, "name");
    return name && *name && strlen(name) < kdspNameSize &&
           protocol_lookup(point_names, json_text(task, "at")) > kdspNoPoint &&
           protocol_lookup(fault_action_names, json_text(task, "on_fault")) >= 0 &&
           cJSON_IsBool(json_get(task, "active")) && cJSON_IsArray(json_get(task, "modules")) &&
           cJSON_IsArray(json_get(task, "connections"));
}

bool kept_check_file(const cJSON *file, Problem *problem)
{
    if (json_count(file, "version") > KEPT_VERSION)
        return problem_set(problem, kdspProtocolError, "it is of version %g, from a later rtm",
                           json_number(file, "version", 0));
    if (!members_check(file, file_members, problem))
        return false;
    const cJSON *tasks = json_get(file, "tasks");
    if (cJSON_GetArraySize(tasks) > MAX_CLIENT_TASKS / 2)
        return problem_set(problem, kdspBadArgument, "it has over %d tasks", MAX_CLIENT_TASKS / 2);
    int index = 0;
    for (const cJSON *task = tasks->child; task; task = task->next, index++)
        if (!can_stand_in(task))
            return problem_set(problem, kdspBadArgument,
                               "tasks[%d] lacks a valid name, at, on_fault, active, modules or "
                               "connections",
                               index);
    return true;
}

static bool check_list(const cJSON *list, const Member *members, Problem *problem)
{
    int index = 0;
    for (const cJSON *item = list->child; item; item = item->next, index++)
        if (!members_check(item, members, problem))
            return problem_locate(problem, "%s[%d]", list->string, index);
    return true;
}

bool kept_check_task(const cJSON *task, Problem *problem)
{
    return members_check(task, task_members, problem) &&
           check_list(json_get(task, "modules"), module_members, problem) &&
           check_list(json_get(task, "connections"), connection_members, problem);
}
