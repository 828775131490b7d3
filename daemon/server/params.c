#include "params.h"

#include <wire/protocol.h>

/* NULL if it is absent or of another type; `valid` says whether that is in order. */
static const cJSON *fetch(Request *request, const char *name, Presence presence,
                          cJSON_bool (*is_type)(const cJSON *), const char *type, bool *valid)
{
    const cJSON *item = json_get(request->params, name);
    *valid = item ? is_type(item) : presence == OPTIONAL;
    if (!*valid)
        problem_set(&request->problem, RPC_INVALID_PARAMS, "%s: \"%s\" must be %s%s",
                    request->method->name, name, item ? "" : "given, as ", type);
    return *valid ? item : NULL;
}

bool param_number(Request *request, const char *name, Presence presence, double least, double most,
                  double *value)
{
    bool valid = false;
    const cJSON *item = fetch(request, name, presence, cJSON_IsNumber, "a number", &valid);
    if (!item)
        return valid;
    if (!(item->valuedouble >= least && item->valuedouble <= most))
        return problem_set(&request->problem, kdspBadArgument,
                           "%s must be from %.16g to %.16g, not %.16g", name, least, most,
                           item->valuedouble);
    *value = item->valuedouble;
    return true;
}

bool param_whole(Request *request, const char *name, Presence presence, double least, double most,
                 double *value)
{
    return param_number(request, name, presence, least, most, value) &&
           (*value == floor(*value) ||
            problem_set(&request->problem, kdspBadArgument, "%s must be a whole number, not %.16g",
                        name, *value));
}

bool param_integer(Request *request, const char *name, Presence presence, int32_t least,
                   int32_t most, int32_t *value)
{
    double number = *value;
    if (!param_whole(request, name, presence, least, most, &number))
        return false;
    *value = (int32_t)number;
    return true;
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
    bool valid = false;
    const cJSON *item = fetch(request, name, presence, cJSON_IsBool, "true or false", &valid);
    *value = item ? cJSON_IsTrue(item) : *value;
    return valid;
}

bool param_text(Request *request, const char *name, Presence presence, const char **value)
{
    bool valid = false;
    const cJSON *item = fetch(request, name, presence, cJSON_IsString, "a string", &valid);
    *value = item ? item->valuestring : *value;
    return valid;
}

bool param_object(Request *request, const char *name, Presence presence, const cJSON **value)
{
    bool valid = false;
    const cJSON *item = fetch(request, name, presence, cJSON_IsObject, "an object", &valid);
    if (cJSON_GetArraySize(item) > MAX_PATHS)
        return problem_set(&request->problem, kdspLimitReached,
                           "one call can set %d values at most", MAX_PATHS);
    *value = item ? item : *value;
    return valid;
}

bool param_choice(Request *request, const char *name, Presence presence, const char *const *choices,
                  int *value)
{
    const char *text = NULL;
    if (!param_text(request, name, presence, &text))
        return false;
    int index = text ? protocol_lookup(choices, text) : *value;
    if (index < 0 || (text && strcmp(text, "none") == 0))
        return problem_set(&request->problem, kdspBadArgument,
                           "\"%.40s\" is not a value that %s can have", text, name);
    *value = index;
    return true;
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
