#include "inventory.h"

#include "base/session.h"
#include "common/query.h"

#include <json/put.h>

#include <math.h>
#include <stdio.h>

/* ---- Where rtmd puts the task when it has no other ---- */

static double cost_on(const cJSON *task, double dsp)
{
    double ns = 0;
    const cJSON *part = NULL;
    cJSON_ArrayForEach (part, json_get(task, "parts"))
        ns += json_number(part, "dsp", 0) == dsp ? json_number(part, "reserved_ns", 0) : 0;
    return ns;
}

/* Returns whether the task's share fits beside standard sound. */
static bool load_describe(const cJSON *dsp, const cJSON *task, cJSON *loads)
{
    double index = json_number(dsp, "index", 0);
    double cost_ns = cost_on(task, index);
    double others_ns = json_number(dsp, "reserved_ns", 0) - cost_ns;
    double capacity_ns = fmax(json_number(dsp, "capacity_ns", 0) - others_ns, 0);
    cJSON *load = append_object(loads);
    cJSON_AddNumberToObject(load, "index", index);
    cJSON_AddNumberToObject(load, "cost_ns", cost_ns);
    cJSON_AddNumberToObject(load, "capacity_ns", capacity_ns);
    return cost_ns <= capacity_ns;
}

/* Adds `parts`, `split_latency`, `dsps` and `fits` to a report, for the one task that the device
 * has. With none, it does not fit. */
static DSPError mapping_describe(DSPDevice *device, cJSON *report)
{
    cJSON *status = NULL;
    DSPError error = query_call(device, "status", NULL, &status);
    const cJSON *task = cJSON_GetArrayItem(json_get(status, "tasks"), 0);
    const cJSON *dsp = NULL;
    bool fits = task;
    cJSON_AddItemToObject(report, "parts",
                          task ? cJSON_Duplicate(json_get(task, "parts"), true)
                               : cJSON_CreateArray());
    cJSON_AddNumberToObject(report, "split_latency", json_number(task, "split_latency", 0));
    cJSON *loads = cJSON_AddArrayToObject(report, "dsps");
    cJSON_ArrayForEach (dsp, json_get(status, "dsps"))
        fits &= load_describe(dsp, task, loads);
    cJSON_AddBoolToObject(report, "fits", fits);
    cJSON_Delete(status);
    return error;
}

/* Offers the trial's task to a private daemon with that many DSPs. The trial's own daemon will not
 * do: one that admits everything never needs to split anything. */
static DSPError mapping_try(const Trial *trial, uint32_t dsps, const DSPStartOptions *options,
                            cJSON *report)
{
    DSPPrivateOptions wanted = gear_imitate(&trial->gear);
    wanted.no_admission = false;
    wanted.dsps = dsps;
    DSPDevice *device = NULL;
    DSPError error = DSPOpenPrivateDevice(&wanted, &device);
    if (!error)
        error = DSPStartTaskFile(device, trial->file, options, NULL, NULL);
    if (!error || error == kdspNotEnoughGPB)
        error = mapping_describe(device, report);
    DSPCloseCPUDevice(device);
    return error;
}

/* ---- What the task takes ---- */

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
    cJSON *entry = append_object(modules);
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
