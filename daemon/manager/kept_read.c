#include "kept_read.h"

#include "kept.h"
#include "manager/model/parts.h"
#include "manager/model/standard.h"
#include "task.h"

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
    {"file", .type = MEMBER_OBJECT},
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
    {"frame", MEMBER_WHOLE, .least = 1, .most = kdspMaxFrame},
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

static bool check_file(const cJSON *file, Problem *problem)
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

cJSON *kept_parse(Manager *manager, const char *text, size_t bytes, Problem *problem)
{
    cJSON *json = members_parse(text, bytes, problem);
    cJSON *tasks = NULL;
    if (json && check_file(json, problem)) {
        manager->levels.attenuation_db = json_number(json, "attenuation_db", 0);
        manager->levels.mute = json_true(json, "mute");
        tasks = cJSON_DetachItemFromObjectCaseSensitive(json, "tasks");
    }
    cJSON_Delete(json);
    return tasks;
}

void kept_mute(Manager *manager)
{
    manager->levels.mute = true;
}

static bool check_list(const cJSON *list, const Member *members, Problem *problem)
{
    int index = 0;
    for (const cJSON *item = list->child; item; item = item->next, index++)
        if (!members_check(item, members, problem))
            return problem_locate(problem, "%s[%d]", list->string, index);
    return true;
}

/* A task that was pinned may be so to keep it apart, and so goes on no other DSP. */
bool kept_check_task(const Manager *manager, const cJSON *entry, Problem *problem)
{
    const cJSON *modules = json_get(entry, "modules");
    const cJSON *connections = json_get(entry, "connections");
    if (!members_check(entry, task_members, problem) ||
        !check_list(modules, module_members, problem) ||
        !check_list(connections, connection_members, problem))
        return false;
    if (json_get(entry, "file") &&
        (modules->child || connections->child || json_get(entry, "outline")))
        return problem_set(problem, kdspBadArgument,
                           "it has a \"file\", and also lists what that file builds");
    if (json_u32(entry, "channels") != manager->gear.channels)
        return problem_set(problem, kdspSectionsDoNotMatch,
                           "it was installed on %u channels, and rtmd now has %u",
                           json_u32(entry, "channels"), manager->gear.channels);
    return json_u32(entry, "dsp") < manager->dsp_count ||
           problem_set(problem, kdspNotFound,
                       "it was installed on DSP %u, and rtmd now has --dsps %u",
                       json_u32(entry, "dsp"), manager->dsp_count);
}

DSPPatchPoint kept_point(const cJSON *entry)
{
    return json_choice(entry, "at", point_names, kdspNoPoint);
}

void kept_add_loads(const cJSON *entry, uint64_t loads_ns[MAX_DSPS])
{
    const cJSON *loads = json_get(entry, "loads_ns");
    for (int dsp = 0; dsp < MAX_DSPS && dsp < cJSON_GetArraySize(loads); dsp++)
        loads_ns[dsp] += (uint64_t)fmin(fmax(cJSON_GetArrayItem(loads, dsp)->valuedouble, 0), 1e12);
}

/* After an edit, the entry and its file may differ in "on_fault". Silence is the safe choice. */
static Task *make_task(Manager *manager, const cJSON *entry, Problem *problem)
{
    Task *task = task_new(manager, &manager->host, json_text(entry, "name"), problem);
    if (task)
        task->on_fault = json_is(entry, "on_fault", "mute") ||
                                 json_is(json_get(entry, "file"), "on_fault", "mute")
                             ? kdspMuteOnFault
                             : kdspBypassOnFault;
    return task;
}

Task *kept_new_task(Manager *manager, const cJSON *entry, Problem *problem)
{
    Task *task = make_task(manager, entry, problem);
    if (!task)
        return NULL;
    task->placement.home = json_u32(entry, "dsp");
    if (task_set_placement(task, json_true(entry, "anywhere"), json_u32(entry, "split"), problem))
        return task;
    task_dispose(manager, task);
    return NULL;
}

void kept_resume(Task *task, const cJSON *entry)
{
    task->keeping.kept = true;
    task->keeping.resumes = json_true(entry, "active");
}

bool kept_stand_in(Manager *manager, const cJSON *entry, const char *why, Problem *problem)
{
    Task *task = make_task(manager, entry, problem);
    if (!task)
        return false;
    task->keeping.unrestored = cJSON_Duplicate(entry, true);
    if (!task->keeping.unrestored)
        return problem_no_memory(problem);
    if (!task_insert(manager, task, standard_insertion(manager, kept_point(entry)), problem))
        return false;
    kept_resume(task, entry);
    task_halt(manager, task, kdspStopNotRestored, NULL, why, NULL);
    return true;
}

void kept_start_all(Manager *manager)
{
    Problem unheard;
    LIST_EACH (Task, task, &manager->tasks[kdspRealTimeList], link)
        if (task->keeping.resumes && !task->keeping.unrestored)
            task_switch(manager, &(Switch){task, true, 0}, 1, &unheard);
}
