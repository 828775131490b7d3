#include "call.h"
#include "last_error.h"
#include "sized.h"

#include <graph/module_name.h>
#include <rtm/task.h>

#include <string.h>
#include <unistd.h>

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
    if (path) {
        call_add_text(call, "use", path);
        free(path);
    } else {
        call->error = error_set(kdspSystemError, "cannot tell where %s is: %m", name);
    }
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
