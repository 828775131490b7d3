#include "load.h"

#include "handle.h"
#include "last_error.h"
#include "module_name.h"
#include "settings.h"

#include <private/json.h>

#include <string.h>

DSPError error_locate(DSPError error, const cJSON *value)
{
    if (error == kdspNoError || error == kdspDaemonLost)
        return error;
    return node_fail_at(value, node_of(value)->key_offset, error, DSPGetLastError());
}

static DSPError parameters_describe(Loader *loader, const char *use, const cJSON **parameters)
{
    if (!json_get(loader->descriptions, use)) {
        cJSON *params = cJSON_CreateObject();
        cJSON_AddStringToObject(params, "use", use);
        char *request = json_print_and_delete(params);
        char *answer = NULL;
        if (!request)
            return error_no_memory();
        DSPError error =
            DSPCall(HANDLE(loader->task)->device, "modules.describe", request, &answer);
        cJSON_free(request);
        if (error)
            return error;
        cJSON *description = cJSON_Parse(answer);
        free(answer);
        if (!cJSON_AddItemToObject(loader->descriptions, use, description)) {
            cJSON_Delete(description);
            return error_no_memory();
        }
    }
    *parameters = json_get(json_get(loader->descriptions, use), "parameters");
    return kdspNoError;
}

static DSPError module_load(const Loader *loader, const Entry *entry, const char *use,
                            const cJSON *parameters, DSPModuleOptions options, DSPModule **module)
{
    char *settings = entry->set ? settings_print(loader->file, entry, parameters) : NULL;
    if (entry->set && !settings)
        return error_no_memory();
    options.id = entry->id;
    options.parameters = settings;
    options.gpb_us = entry->gpb_us;
    DSPError error = DSPLoadModule(loader->task, use, &options, module);
    cJSON_free(settings);
    return error;
}

DSPError loader_load(Loader *loader, const Entry *entry, DSPModuleOptions options,
                     DSPModule **module)
{
    char *use = module_name_resolve(entry->use, loader->file->folder);
    if (!use)
        return error_no_memory();
    const cJSON *parameters = NULL;
    DSPError error = entry->set ? parameters_describe(loader, use, &parameters) : kdspNoError;
    if (!error)
        error = module_load(loader, entry, use, parameters, options, module);
    free(use);
    if (error == kdspBadParameter)
        return settings_locate_error(entry, parameters);
    const cJSON *written = json_get(entry->json, "use");
    return error_locate(error, written ? written : entry->json);
}
