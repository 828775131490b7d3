#include "load.h"

#include "call.h"
#include "last_error.h"
#include "module_name.h"
#include "settings.h"
#include "sized.h"

#include <rtm/section.h>

DSPError error_locate(DSPError error, const cJSON *value)
{
    if (error == kdspNoError || error == kdspDaemonLost)
        return error;
    return node_fail_at(value, node_of(value)->key_offset, error, DSPGetLastError());
}

DSPError loader_open(Loader *loader, DSPTask *task, const DSPTaskFile *file,
                     const DSPBuildOptions *options)
{
    *loader = (Loader){.file = file, .task = task, .descriptions = cJSON_CreateObject()};
    DSPDeviceInfo device = {DSP_SIZED(DSPDeviceInfo)};
    DSPError error = sized_read(&loader->options, sizeof loader->options, options);
    if (!error)
        error = DSPUpdateCPUDeviceInfo(HANDLE(task)->device, &device);
    if (error)
        return error;
    double scale = loader->options.scale;
    double rate = loader->options.rate;
    loader->rate =
        rate > 0 ? rate : (scale > 0 ? scale : device.frame) * device.rate / device.frame;
    loader->frame = scale > 0 ? scale : loader->rate * device.frame / device.rate;
    loader->channels = device.channels;
    return loader->descriptions ? kdspNoError : error_no_memory();
}

void loader_close(Loader *loader)
{
    cJSON_Delete(loader->descriptions);
    free(loader->modules);
}

void loader_undo(Loader *loader)
{
    LastError cause = error_save();
    while (loader->count > 0)
        DSPUnloadModule(loader->modules[--loader->count]);
    error_restore(&cause);
}

static DSPError description_fetch(Loader *loader, const Entry *entry)
{
    char *use = module_name_resolve(entry->use, loader->file->folder);
    if (!use)
        return error_no_memory();
    Call call = call_begin(HANDLE(loader->task)->device, "modules.describe");
    call_add_text(&call, "use", use);
    free(use);
    cJSON *description = call_send(&call);
    if (description && cJSON_AddItemToObject(loader->descriptions, entry->use, description))
        call.answer.result = NULL;
    else if (description)
        call.error = error_no_memory();
    return call_end(&call);
}

DSPError loader_describe(Loader *loader, const Entry *entry, const cJSON **description)
{
    bool known = json_get(loader->descriptions, entry->use);
    DSPError error = known ? kdspNoError : description_fetch(loader, entry);
    *description = json_get(loader->descriptions, entry->use);
    return error_locate(error, json_get(entry->json, "use"));
}

/* The options of a module at `rate`, or with 0 at the task's. */
static DSPError options_make(const Loader *loader, double rate, DSPModuleOptions *options)
{
    const DSPBuildOptions *task = &loader->options;
    *options =
        (DSPModuleOptions){DSP_SIZED(DSPModuleOptions), .scale = task->scale, .rate = task->rate};
    if (rate == 0)
        return kdspNoError;
    double scale = loader->frame * rate / loader->rate;
    if (scale != floor(scale) || scale > UINT32_MAX)
        return error_set(kdspNoScalingVector,
                         "a frame of %.0f samples at %.0f Hz is no whole number of samples at "
                         "%.0f Hz; choose another rate, or another --frame",
                         loader->frame, loader->rate, rate);
    options->rate = rate;
    options->scale = task->scale && task->rate > 0 ? (uint32_t)scale : 0;
    return kdspNoError;
}

static DSPError module_append(Loader *loader, const char *use, const DSPModuleOptions *options,
                              DSPModule **module)
{
    if (loader->count == loader->room) {
        size_t room = 2 * loader->room + 16;
        DSPModule **modules = realloc(loader->modules, room * sizeof(DSPModule *));
        if (!modules)
            return error_no_memory();
        loader->modules = modules;
        loader->room = room;
    }
    DSPError error = DSPLoadModule(loader->task, use, options, module);
    if (!error)
        loader->modules[loader->count++] = *module;
    return error;
}

DSPError loader_load(Loader *loader, const Entry *entry, uint32_t channels, DSPModule **module)
{
    DSPModuleOptions options;
    DSPError error = options_make(loader, entry->rate, &options);
    if (error)
        return error_locate(error, json_get(entry->json, "rate"));
    const cJSON *parameters = json_get(json_get(loader->descriptions, entry->use), "parameters");
    char *use = module_name_resolve(entry->use, loader->file->folder);
    char *settings = entry->set ? settings_print(loader->file, entry, parameters) : NULL;
    options.id = entry->id;
    options.parameters = settings;
    options.channels = channels;
    options.gpb_us = entry->gpb_us;
    bool ready = use && (settings || !entry->set);
    error = ready ? module_append(loader, use, &options, module) : error_no_memory();
    cJSON_free(settings);
    free(use);
    if (error == kdspBadParameter)
        return settings_locate_error(entry, parameters);
    return error_locate(error, json_get(entry->json, "use"));
}

DSPError loader_load_pass(Loader *loader, const char *id, uint32_t channels, double rate,
                          Pass *pass)
{
    DSPModuleOptions options;
    DSPModule *module = NULL;
    DSPError error = options_make(loader, rate, &options);
    options.id = id;
    options.channels = channels;
    if (!error)
        error = module_append(loader, "pass", &options, &module);
    if (!error)
        error = DSPGetSection(module, "in", &pass->input);
    return error ? error : DSPGetSection(module, "out", &pass->output);
}
