#include "params.h"

#include <wire/protocol.h>

static bool check(Request *request, Presence presence, Member member)
{
    member.required = presence == REQUIRED;
    if (members_check_one(request->params, &member, &request->problem))
        return true;
    if (request->problem.code == RPC_INVALID_PARAMS)
        problem_locate(&request->problem, "%s", request->method->name);
    return false;
}

bool param_number(Request *request, const char *name, Presence presence, double least, double most,
                  double *value)
{
    *value = json_number(request->params, name, *value);
    return check(request, presence, (Member){name, MEMBER_NUMBER, .least = least, .most = most});
}

bool param_whole(Request *request, const char *name, Presence presence, double least, double most,
                 double *value)
{
    *value = json_number(request->params, name, *value);
    return check(request, presence, (Member){name, MEMBER_WHOLE, .least = least, .most = most});
}

bool param_count(Request *request, const char *name, Presence presence, uint32_t least,
                 uint32_t most, uint32_t *value)
{
    double number = *value;
    if (!param_whole(request, name, presence, least, most, &number))
        return false;
    *value = (uint32_t)number;
    return true;
}

bool param_boolean(Request *request, const char *name, Presence presence, bool *value)
{
    *value = json_boolean(request->params, name, *value);
    return check(request, presence, (Member){name, .type = MEMBER_BOOLEAN});
}

bool param_text(Request *request, const char *name, Presence presence, const char **value)
{
    const char *text = json_text(request->params, name);
    *value = text ? text : *value;
    return check(request, presence, (Member){name, .type = MEMBER_TEXT});
}

bool param_object(Request *request, const char *name, Presence presence, const cJSON **value)
{
    const cJSON *item = json_get(request->params, name);
    *value = item ? item : *value;
    return check(request, presence, (Member){name, .type = MEMBER_OBJECT}) &&
           (cJSON_GetArraySize(item) <= MAX_PATHS ||
            problem_set(&request->problem, kdspLimitReached, "one call can set %d values at most",
                        MAX_PATHS));
}

bool param_choice(Request *request, const char *name, Presence presence, const char *const *choices,
                  int *value)
{
    *value = (int)json_choice(request->params, name, choices, (unsigned)*value);
    /* rtmd may answer with "none", but it cannot be asked for. */
    choices += protocol_lookup(choices, "none") == 0;
    return check(request, presence, (Member){name, MEMBER_CHOICE, .choices = choices});
}

static const Task *task_of(const Object *object)
{
    switch (object->kind) {
    case OBJECT_TASK:
        return (const Task *)object;
    case OBJECT_MODULE:
        return ((const Module *)object)->task;
    case OBJECT_SECTION:
        return section_task((const Section *)object);
    default:
        return NULL;
    }
}

static bool check_access(Request *request, const Object *object, Access access)
{
    const Task *task = task_of(object);
    if (access == TO_LOOK)
        return true;
    if (!task)
        return ((const Fifo *)object)->owner == request->client ||
               problem_set(&request->problem, kdspNotOwner, "that FIFO belongs to another client");
    if (task->replacement.successor)
        return problem_set(&request->problem, kdspBadHandle, "%s has been replaced", task->name);
    if (task->standard && access == TO_CHANGE)
        return problem_set(&request->problem, kdspNotOwner, "%s is part of standard sound",
                           task->name);
    return task->owner == request->client || task->owner == &request->manager->host ||
           problem_set(&request->problem, kdspNotOwner,
                       "%s belongs to another client, %s (process %d)", task->name,
                       task->owner->name, task->owner->pid);
}

void *param_handle(Request *request, const char *name, ObjectKind kind, Access access)
{
    static const char *const kinds[] = {"client", "task", "module", "section", "FIFO"};
    uint32_t handle = 0;
    if (!param_count(request, name, REQUIRED, 0, UINT32_MAX, &handle))
        return NULL;
    Object *object = handles_find(&request->manager->handles, handle, kind);
    if (!object)
        problem_set(&request->problem, kdspBadHandle,
                    "there is no %s with the handle %u; it may have been disposed of", kinds[kind],
                    handle);
    return object && check_access(request, object, access) ? object : NULL;
}

bool answer_number(Request *request, const char *name, double number)
{
    if (!cJSON_AddNumberToObject(request->result, name, number)) {
        cJSON_Delete(request->result);
        request->result = NULL;
    }
    return true;
}

bool answer_handle(Request *request, const char *name, const Object *object)
{
    return answer_number(request, name, object->handle);
}

bool refuse_index(Request *request, uint32_t index, const char *what)
{
    return problem_set(&request->problem, kdspNotFound, "there is no %s at index %u", what, index);
}
