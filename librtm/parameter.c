#include "call.h"
#include "last_error.h"

#include <rtm/task.h>

static cJSON *new_values(const char *path, double value)
{
    cJSON *values = cJSON_CreateObject();
    if (cJSON_AddNumberToObject(values, path, value))
        return values;
    cJSON_Delete(values);
    return NULL;
}

DSPError DSPSetParameter(DSPModule *module, const char *path, double value)
{
    Call call = call_about(module, HANDLE_MODULE, "module.set");
    call_require(&call, path, "path");
    if (!call.error)
        call_add(&call, "values", new_values(path, value));
    return call_for_nothing(&call);
}

DSPError DSPGetParameter(DSPModule *module, const char *path, double *value)
{
    Call call = call_about(module, HANDLE_MODULE, "module.get");
    call_add_text(&call, "path", path);
    call_require(&call, value, "value");
    const cJSON *item = json_get(call_send(&call), "value");
    if (cJSON_IsNumber(item) || cJSON_IsBool(item)) {
        *value = cJSON_IsNumber(item) ? item->valuedouble : cJSON_IsTrue(item);
    } else if (!call.error) {
        call.error =
            error_set(kdspBadParameter,
                      "%s is not a number or a boolean: read it with DSPGetTaskParameters", path);
        snprintf(error_last()->parameter, sizeof error_last()->parameter, "%s", path);
    }
    return call_end(&call);
}

DSPError DSPSetParameters(DSPModule *module, const char *values)
{
    Call call = call_about(module, HANDLE_MODULE, "module.set");
    call_add(&call, "values", call_parse_object(&call, "values", values));
    return call_for_nothing(&call);
}

DSPError DSPSetTaskParameters(DSPTask *task, const char *values)
{
    Call call = call_about(task, HANDLE_TASK, "task.set");
    call_add(&call, "values", call_parse_object(&call, "values", values));
    return call_for_nothing(&call);
}

DSPError DSPGetTaskParameters(DSPTask *task, const char *path, char **values)
{
    Call call = call_about(task, HANDLE_TASK, "task.get");
    if (path)
        call_add_text(&call, "path", path);
    call_require(&call, values, "values");
    return call_for_json(&call, "value", values);
}
