#include "mapping.h"

#include "common/query.h"

#include <math.h>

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
    cJSON *load = cJSON_CreateObject();
    cJSON_AddItemToArray(loads, load);
    cJSON_AddNumberToObject(load, "index", index);
    cJSON_AddNumberToObject(load, "cost_ns", cost_ns);
    cJSON_AddNumberToObject(load, "capacity_ns", capacity_ns);
    return cost_ns <= capacity_ns;
}

DSPError mapping_describe(DSPDevice *device, cJSON *report)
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

/* The trial's own daemon will not do: one that admits everything never needs to split anything. */
DSPError mapping_try(const Trial *trial, uint32_t dsps, const DSPStartOptions *options,
                     cJSON *report)
{
    const DSPDeviceInfo *gear = &trial->gear;
    DSPPrivateOptions wanted = {DSP_SIZED(DSPPrivateOptions), .rate = gear->rate,
                                .frame = gear->frame,         .channels = gear->channels,
                                .cache = gear->cache,         .dsps = dsps};
    DSPDevice *device = NULL;
    DSPError error = DSPOpenPrivateDevice(&wanted, &device);
    if (!error)
        error = DSPStartTaskFile(device, trial->file, options, NULL, NULL);
    if (!error || error == kdspNotEnoughGPB)
        error = mapping_describe(device, report);
    DSPCloseCPUDevice(device);
    return error;
}
