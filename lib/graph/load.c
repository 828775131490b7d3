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
    Problem cause = *error_last();
    while (loader->count > 0)
        DSPUnloadModule(loader->modules[--loader->count]);
    *error_last() = cause;
}

static void call_add_use(Call *call, const Loader *loader, const Entry *entry)
{
    char *use = module_name_resolve(entry->use, loader->file->folder);
    call_add(call, "use", use ? cJSON_CreateString(use) : NULL);
    free(use);
}

static DSPError description_fetch(Loader *loader, const Entry *entry)
{
    Call call = call_begin(HANDLE(loader->task)->device, "modules.describe");
    call_add_use(&call, loader, entry);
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

/* Asks for a module at `rate`, or with 0 at the task's. */
static void call_add_clock(Call *call, const Loader *loader, double rate)
{
    const DSPBuildOptions *task = &loader->options;
    double scale = task->scale;
    if (rate > 0) {
        scale = loader->frame * rate / loader->rate;
        if (!call->error && scale != floor(scale))
            call->error = error_set(kdspNoScalingVector,
                                    "a frame of %.0f samples at %.0f Hz is no whole number of "
                                    "samples at %.0f Hz; choose another rate, or another --frame",
                                    loader->frame, loader->rate, rate);
        /* Only a task with a clock of its own passes one on. */
        scale = task->scale && task->rate > 0 ? scale : 0;
    }
    call_add_number(call, "scale", scale);
    call_add_number(call, "rate", rate > 0 ? rate : task->rate);
}

/* As DSPLoadModule, which would need long lists of taps to be printed and parsed once more. */
static Call load_begin(const Loader *loader, const char *id, uint32_t channels, double rate)
{
    Call call = call_about(loader->task, HANDLE_TASK, "module.load");
    if (id)
        call_add_text(&call, "id", id);
    call_add_number(&call, "channels", channels);
    call_add_clock(&call, loader, rate);
    return call;
}

static DSPError loader_make_room(Loader *loader)
{
    if (loader->count < loader->room)
        return kdspNoError;
    size_t room = 2 * loader->room + 16;
    DSPModule **modules = realloc(loader->modules, room * sizeof(DSPModule *));
    if (!modules)
        return error_no_memory();
    loader->modules = modules;
    loader->room = room;
    return kdspNoError;
}

static DSPError load_end(Loader *loader, Call *call, DSPModule **module)
{
    if (!call->error)
        call->error = loader_make_room(loader);
    DSPError error = call_for_handle(call, HANDLE_MODULE, module);
    if (!error)
        loader->modules[loader->count++] = *module;
    return error;
}

DSPError loader_load(Loader *loader, const Entry *entry, uint32_t channels, DSPModule **module)
{
    const cJSON *parameters = json_get(json_get(loader->descriptions, entry->use), "parameters");
    Call call = load_begin(loader, entry->id, channels, entry->rate);
    call_add_use(&call, loader, entry);
    call_add_number(&call, "gpb_us", entry->gpb_us);
    if (entry->set)
        call_add(&call, "set", settings_copy(loader->file, entry, parameters));
    DSPError error = load_end(loader, &call, module);
    if (error == kdspBadParameter)
        return settings_locate_error(entry, parameters);
    bool bad_rate = error == kdspNoScalingVector && entry->rate > 0;
    return error_locate(error, json_get(entry->json, bad_rate ? "rate" : "use"));
}

DSPError loader_load_pass(Loader *loader, const char *id, uint32_t channels, double rate,
                          Pass *pass)
{
    DSPModule *module = NULL;
    Call call = load_begin(loader, id, channels, rate);
    call_add_text(&call, "use", "pass");
    DSPError error = load_end(loader, &call, &module);
    if (!error)
        error = DSPGetSection(module, "in", &pass->input);
    return error ? error : DSPGetSection(module, "out", &pass->output);
}
