#include "inventory.h"

#include "base/session.h"
#include "mapping.h"

#include <stdio.h>

static void count_add(cJSON *object, const char *key, uint64_t count)
{
    cJSON_AddNumberToObject(object, key, (double)count);
}

/* The channels of the module's first input and first output; 0 for one that it lacks. */
static DSPError ports_describe(DSPModule *module, size_t sections, cJSON *entry)
{
    uint32_t inputs = 0;
    uint32_t outputs = 0;
    for (size_t i = 0; i < sections; i++) {
        DSPSection *section = NULL;
        DSPSectionInfo info = {DSP_SIZED(DSPSectionInfo)};
        DSPError error = DSPGetIndexedSection(module, i, &section);
        if (!error)
            error = DSPGetSectionInfo(section, &info);
        if (error)
            return error;
        if (!inputs && info.kind == kdspInputSection)
            inputs = info.channels;
        if (!outputs && info.kind == kdspOutputSection)
            outputs = info.channels;
    }
    count_add(entry, "inputs", inputs);
    count_add(entry, "outputs", outputs);
    return kdspNoError;
}

static DSPError module_describe(DSPTask *task, size_t index, cJSON *modules)
{
    DSPModule *module = NULL;
    DSPModuleInfo info = {DSP_SIZED(DSPModuleInfo)};
    DSPError error = DSPGetIndexedModule(task, index, &module);
    if (!error)
        error = DSPGetModuleInfo(module, &info);
    if (error)
        return error;
    cJSON *entry = cJSON_CreateObject();
    cJSON_AddItemToArray(modules, entry);
    cJSON_AddStringToObject(entry, "id", info.id);
    cJSON_AddStringToObject(entry, "use", info.name);
    count_add(entry, "latency", info.latency);
    count_add(entry, "tail", info.tail);
    count_add(entry, "cost_ns", info.cost.estimate_ns);
    return ports_describe(module, info.sections, entry);
}

/* The daemon has one client, and that has one task. */
static DSPError task_describe(const Trial *trial, DSPTask *task, cJSON *report)
{
    DSPTaskInfo info = {DSP_SIZED(DSPTaskInfo)};
    DSPClientInfo client = {DSP_SIZED(DSPClientInfo)};
    DSPError error = DSPGetTaskInfo(task, &info);
    if (!error)
        error = DSPGetClientInfo(info.owner, &client);
    const DSPDeviceInfo *gear = &trial->gear;
    uint64_t capacity_ns =
        gear->capacity_ns > gear->reserved_ns ? gear->capacity_ns - gear->reserved_ns : 0;
    count_add(report, "buffers", info.buffers);
    count_add(report, "cache_used", info.cache_used);
    count_add(report, "cache", gear->cache);
    count_add(report, "memory", client.memory);
    count_add(report, "cost_ns", info.cost.reserved_ns);
    count_add(report, "capacity_ns", capacity_ns);
    cJSON *modules = cJSON_AddArrayToObject(report, "modules");
    for (size_t i = 0; !error && i < info.modules; i++)
        error = module_describe(task, i, modules);
    return error;
}

static DSPError signal_describe(const Trial *trial, const DSPBuildResult *built, cJSON *report)
{
    DSPSectionInfo output = {DSP_SIZED(DSPSectionInfo)};
    DSPError error = built->output ? DSPGetSectionInfo(built->output, &output) : kdspNoError;
    cJSON_AddStringToObject(report, "name", trial->task.name);
    cJSON_AddStringToObject(report, "at", DSPPatchPointName(trial->task.point));
    count_add(report, "rate", trial->gear.rate);
    count_add(report, "frame", trial->gear.frame);
    count_add(report, "channels", trial->gear.channels);
    count_add(report, "outputs", output.channels);
    count_add(report, "latency", built->latency);
    count_add(report, "tail", built->tail);
    return error;
}

/* A task whose output does not suit the device is still good for a file, so it is tried again at a
 * point where `out` goes nowhere. */
static DSPError task_insert(const Trial *trial, DSPStartOptions *options, DSPTask **task,
                            DSPBuildResult *built)
{
    DSPError error = DSPStartTaskFile(trial->device, trial->file, options, task, built);
    if (error != kdspSectionsDoNotMatch)
        return error;
    char cause[1024];
    snprintf(cause, sizeof cause, "%s", DSPGetLastError());
    DSPDispatchMessages(trial->device, 0, NULL, NULL);
    options->point = kdspOutputPoint;
    error = DSPStartTaskFile(trial->device, trial->file, options, task, built);
    if (!error)
        report_warning("it cannot be installed on this device: %s", cause);
    return error;
}

Status inventory_take(const Trial *trial, uint32_t dsps, cJSON *report)
{
    DSPTask *task = NULL;
    DSPBuildResult built = {DSP_SIZED(DSPBuildResult)};
    DSPStartOptions options = {DSP_SIZED(DSPStartOptions), .inactive = true};
    DSPError error = task_insert(trial, &options, &task, &built);
    if (!error)
        error = signal_describe(trial, &built, report);
    if (!error)
        error = task_describe(trial, task, report);
    if (!error)
        error = dsps == 1 ? mapping_describe(trial->device, report)
                          : mapping_try(trial, dsps, &options, report);
    if (!error)
        error = DSPDispatchMessages(trial->device, 0, session_print_warning, NULL);
    return report_call(error ? error : DSPDisposeTask(task));
}
