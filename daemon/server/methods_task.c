#include "methods.h"

#include "inserting.h"
#include "manager/kept.h"
#include "manager/manager.h"
#include "manager/model/parts.h"
#include "manager/model/standard.h"
#include "manager/module.h"
#include "manager/task.h"
#include "params.h"
#include "report.h"

#include <wire/protocol.h>

static bool new_task(Request *request)
{
    const char *name = NULL;
    if (!param_text(request, "name", REQUIRED, &name))
        return false;
    Task *task = task_new(request->manager, request->client, name, &request->problem);
    return task && answer_handle(request, "task", &task->object);
}

static bool dispose(Request *request)
{
    Task *task = param_task(request, TO_CHANGE);
    if (task)
        task_dispose(request->manager, task);
    return task;
}

static bool read_insertion(Request *request, Insertion *insertion)
{
    int point = kdspNoPoint;
    int list = kdspRealTimeList;
    int position = kdspTailInsert;
    if (!param_choice(request, "at", OPTIONAL, point_names, &point) ||
        !param_choice(request, "list", OPTIONAL, list_names, &list) ||
        !param_choice(request, "position", OPTIONAL, position_names, &position))
        return false;
    if (point != kdspNoPoint) {
        *insertion = standard_insertion(request->manager, (DSPPatchPoint)point);
        return cJSON_GetArraySize(request->params) == 2 ||
               problem_set(&request->problem, kdspBadArgument,
                           "give either a patch point, or a list and a position");
    }
    Task *reference = NULL;
    if (param_given(request, "reference") &&
        !(reference = param_handle(request, "reference", OBJECT_TASK, TO_LOOK)))
        return false;
    return task_find_insertion(request->manager, (DSPTaskList)list, (DSPPosition)position,
                               reference, insertion, &request->problem);
}

static bool insert(Request *request)
{
    Insertion insertion;
    Task *task = param_task(request, TO_CHANGE);
    return task && read_insertion(request, &insertion) &&
           inserting_insert(request, task, insertion, &(Neighbours){0});
}

static bool take_out(Request *request)
{
    Task *task = param_task(request, TO_CHANGE);
    if (!task || !task_require_inserted(task, true, &request->problem))
        return false;
    task_remove(request->manager, task);
    return true;
}

static bool switch_one(Request *request, bool active)
{
    Switch wanted = {param_task(request, TO_CHANGE), active, 0};
    return wanted.task && inserting_switch(request, &wanted, 1);
}

static bool start(Request *request)
{
    return switch_one(request, true);
}

static bool stop(Request *request)
{
    return switch_one(request, false);
}

static bool read_switch(Request *request, const cJSON *item, Switch *wanted)
{
    const cJSON *params = request->params;
    if (!cJSON_IsObject(item))
        return problem_set(&request->problem, RPC_INVALID_PARAMS,
                           "each of \"tasks\" must be an object");
    request->params = item;
    *wanted = (Switch){param_task(request, TO_CHANGE), true, 0};
    bool valid = wanted->task &&
                 members_check_keys(item, " task delay active ", &request->problem) &&
                 param_count(request, "delay", OPTIONAL, 0, UINT32_MAX, &wanted->delay) &&
                 param_boolean(request, "active", OPTIONAL, &wanted->active);
    request->params = params;
    return valid && (wanted->task->standing.list != kdspTimeshareList ||
                     problem_set(&request->problem, kdspWrongState,
                                 "%s is a timeshare task, and has no frames to keep in step with",
                                 wanted->task->name));
}

static bool synchronize(Request *request)
{
    const cJSON *tasks = json_get(request->params, "tasks");
    if (!cJSON_IsArray(tasks) || cJSON_GetArraySize(tasks) > MAX_CLIENT_TASKS)
        return problem_set(&request->problem, RPC_INVALID_PARAMS,
                           "\"tasks\" must be an array of up to %d objects", MAX_CLIENT_TASKS);
    Switch switches[MAX_CLIENT_TASKS] = {0};
    size_t count = 0;
    for (const cJSON *item = tasks->child; item; item = item->next, count++) {
        if (!read_switch(request, item, &switches[count]))
            return false;
        for (size_t i = 0; i < count; i++)
            if (switches[i].task == switches[count].task)
                return problem_set(&request->problem, kdspBadArgument, "%s is named twice",
                                   switches[i].task->name);
    }
    return inserting_switch(request, switches, count);
}

static bool configure_placement(Request *request, Task *task)
{
    bool anywhere = task->placement.anywhere;
    uint32_t split = task->placement.split;
    if (!param_given(request, "anywhere") && !param_given(request, "split"))
        return true;
    return param_boolean(request, "anywhere", OPTIONAL, &anywhere) &&
           param_count(request, "split", OPTIONAL, 0, kdspSplitAsNeeded, &split) &&
           task_set_placement(task, anywhere, split, &request->problem);
}

static bool configure(Request *request)
{
    Task *task = param_task(request, TO_CHANGE);
    if (!task)
        return false;
    double priority = task->standing.priority;
    int on_fault = (int)task->on_fault;
    const cJSON *given = json_get(request->params, "outline");
    char *outline = NULL;
    if (!param_whole(request, "priority", OPTIONAL, INT32_MIN, INT32_MAX, &priority) ||
        !param_choice(request, "on_fault", OPTIONAL, fault_action_names, &on_fault) ||
        (given && !(outline = outline_print(request->manager, task, given, &request->problem))) ||
        !configure_placement(request, task)) {
        free(outline);
        return false;
    }
    if (outline)
        outline_put(request->manager, task, outline);
    task_configure(request->manager, task, (int32_t)priority, (DSPFaultAction)on_fault);
    return true;
}

static bool detach(Request *request)
{
    bool replace = false;
    Task *task = param_task(request, TO_CHANGE);
    return task && param_boolean(request, "replace", OPTIONAL, &replace) &&
           task_detach(request->manager, task, replace, &request->problem);
}

static bool keep(Request *request)
{
    Task *task = param_task(request, TO_CHANGE);
    if (!task || !param_boolean(request, "keep", REQUIRED, &request->must_be_kept))
        return false;
    if (request->must_be_kept && !*request->queue->services->keeper.path)
        return problem_set(
            &request->problem, kdspWrongState,
            "%s cannot be kept, since rtmd has no state folder that it can use; see --state-dir",
            task->name);
    request->newly_kept = request->must_be_kept && !task->keeping.kept ? task->object.handle : 0;
    return kept_set(request->manager, task, request->must_be_kept, &request->problem);
}

static bool replace(Request *request)
{
    int point = kdspNoPoint;
    Task *task = param_task(request, TO_CHANGE);
    Task *old = task ? param_handle(request, "old", OBJECT_TASK, TO_CHANGE) : NULL;
    return old && param_choice(request, "at", REQUIRED, point_names, &point) &&
           inserting_replace(request, task, old, (DSPPatchPoint)point);
}

static bool find(Request *request)
{
    const char *name = NULL;
    if (!param_text(request, "name", REQUIRED, &name))
        return false;
    const Task *task = task_find(request->manager, request->client, name);
    return task ? answer_handle(request, "task", &task->object)
                : problem_set(&request->problem, kdspNotFound,
                              "there is no task named %.128s; `rtm status` lists them", name);
}

static bool task_at(Request *request)
{
    uint32_t index = 0;
    uint32_t passed = 0;
    if (!param_count(request, "index", REQUIRED, 0, UINT32_MAX, &index))
        return false;
    for (const Task *task = NULL; (task = manager_next_task(request->manager, task));)
        if (!task->replacement.successor && passed++ == index)
            return answer_handle(request, "task", &task->object);
    return refuse_index(request, index, "task");
}

static bool info(Request *request)
{
    const Task *task = param_task(request, TO_LOOK);
    if (task)
        report_task(request->pool, task, request->result);
    return task;
}

static bool give_outline(Request *request)
{
    const Task *task = param_task(request, TO_LOOK);
    return task && (cJSON_AddRawToObject(request->result, "outline",
                                         task->outline ? task->outline : "null") ||
                    problem_no_memory(&request->problem));
}

const Method task_methods[] = {
    {"task.new", " name ", new_task, CHANGES, NULL},
    {"task.dispose", " task ", dispose, CHANGES, NULL},
    {"task.insert", " task at list position reference ", insert, CHANGES, NULL},
    {"task.remove", " task ", take_out, CHANGES, NULL},
    {"task.start", " task ", start, CHANGES, NULL},
    {"task.stop", " task ", stop, CHANGES, NULL},
    {"task.synchronize", " tasks ", synchronize, CHANGES, NULL},
    {"task.configure", " task priority on_fault anywhere split outline ", configure, CHANGES, NULL},
    {"task.detach", " task replace ", detach, CHANGES, NULL},
    {"task.keep", " task keep ", keep, CHANGES, NULL},
    {"task.replace", " task old at ", replace, CHANGES, NULL},
    {"task.find", " name ", find, LOOKS, NULL},
    {"task.at", " index ", task_at, LOOKS, NULL},
    {"task.info", " task ", info, LOOKS, NULL},
    {"task.outline", " task ", give_outline, LOOKS, NULL},
    {0},
};
