#include "call.h"

#include <graph/module_name.h>
#include <rtm/task.h>

/* rtmd has a working folder of its own. */
static void add_module_name(Call *call, const char *name)
{
    call_require(call, name, "name");
    if (call->error)
        return;
    if (!module_name_find_relative(name)) {
        call_add_text(call, "use", name);
        return;
    }
    char *folder = getcwd(NULL, 0);
    char *path = folder ? module_name_resolve(name, folder) : NULL;
    if (!path)
        call->error = error_set(kdspSystemError, "cannot tell where %s is: %m", name);
    call_add_text(call, "use", path);
    free(path);
    free(folder);
}

static void add_unless_zero(Call *call, const char *key, double value)
{
    if (value != 0)
        call_add_number(call, key, value);
}

static void add_module_options(Call *call, const DSPModuleOptions *given)
{
    if (call->error)
        return;
    DSPModuleOptions options;
    call->error = sized_read(&options, sizeof options, given);
    if (options.id)
        call_add_text(call, "id", options.id);
    if (options.parameters)
        call_add(call, "set", call_parse_object(call, "parameters", options.parameters));
    add_unless_zero(call, "channels", options.channels);
    add_unless_zero(call, "scale", options.scale);
    add_unless_zero(call, "rate", options.rate);
    add_unless_zero(call, "gpb_us", options.gpb_us);
}

DSPError DSPLoadModule(DSPTask *task, const char *name, const DSPModuleOptions *options,
                       DSPModule **module)
{
    Call call = call_about(task, HANDLE_TASK, "module.load");
    add_module_name(&call, name);
    add_module_options(&call, options);
    DSPModule *unwanted = NULL;
    return call_for_handle(&call, HANDLE_MODULE, module ? module : &unwanted);
}

DSPError DSPUnloadModule(DSPModule *module)
{
    Call call = call_about(module, HANDLE_MODULE, "module.unload");
    return call_for_disposal(&call);
}

DSPError DSPFindModule(DSPTask *task, const char *id, DSPModule **module)
{
    Call call = call_about(task, HANDLE_TASK, "module.find");
    call_add_text(&call, "id", id);
    return call_for_handle(&call, HANDLE_MODULE, module);
}

DSPError DSPSetSkipCount(DSPModule *module, int count)
{
    Call call = call_about(module, HANDLE_MODULE, "module.skip");
    call_add_number(&call, "count", count);
    return call_for_nothing(&call);
}

static DSPError set_counted(DSPModule *module, bool counted)
{
    Call call = call_about(module, HANDLE_MODULE, "module.count");
    call_add_bool(&call, "counted", counted);
    return call_for_nothing(&call);
}

DSPError DSPCountModule(DSPModule *module)
{
    return set_counted(module, true);
}

DSPError DSPDontCountModule(DSPModule *module)
{
    return set_counted(module, false);
}

DSPError DSPSetGPBMode(DSPModule *module, uint32_t mode)
{
    Call call = call_about(module, HANDLE_MODULE, "module.mode");
    call_add_number(&call, "mode", mode);
    return call_for_nothing(&call);
}

DSPError DSPSendModuleMessage(DSPModule *module, const void *data, size_t bytes)
{
    if (bytes > kdspMaxMessageSize)
        return error_set(kdspBadArgument, "the message has %zu bytes, and the limit is %d", bytes,
                         kdspMaxMessageSize);
    if (bytes > 0 && !data)
        return error_missing("data");
    char hexadecimal[2 * kdspMaxMessageSize + 1] = "";
    for (size_t i = 0; i < bytes; i++)
        snprintf(hexadecimal + 2 * i, 3, "%02x", ((const unsigned char *)data)[i]);
    Call call = call_about(module, HANDLE_MODULE, "module.send");
    call_add_text(&call, "data", hexadecimal);
    return call_for_nothing(&call);
}

/* ---- Parameters ---- */

DSPError DSPSetParameter(DSPModule *module, const char *path, double value)
{
    Call call = call_about(module, HANDLE_MODULE, "module.set");
    call_require(&call, path, "path");
    cJSON *values = cJSON_CreateObject();
    call_add(&call, "values", values);
    if (!call.error && !cJSON_AddNumberToObject(values, path, value))
        call.error = error_no_memory();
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
