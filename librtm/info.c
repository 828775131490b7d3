/* Looking around: the DSPGetIndexed calls, and rtmd's objects as the public structs. */
#include "call.h"
#include "device.h"

#include <rtm/info.h>

static DSPError get_indexed(Call call, size_t index, HandleKind kind, void *handle)
{
    call_add_number(&call, "index", (double)index);
    return call_for_handle(&call, kind, handle);
}

DSPError DSPGetIndexedClient(DSPDevice *device, size_t index, DSPClient **client)
{
    return get_indexed(call_begin(device, "client.at"), index, HANDLE_CLIENT, client);
}

DSPError DSPGetIndexedTask(DSPDevice *device, size_t index, DSPTask **task)
{
    return get_indexed(call_begin(device, "task.at"), index, HANDLE_TASK, task);
}

DSPError DSPGetIndexedModule(DSPTask *task, size_t index, DSPModule **module)
{
    return get_indexed(call_about(task, HANDLE_TASK, "module.at"), index, HANDLE_MODULE, module);
}

DSPError DSPGetIndexedSection(DSPModule *module, size_t index, DSPSection **section)
{
    return get_indexed(call_about(module, HANDLE_MODULE, "section.at"), index, HANDLE_SECTION,
                       section);
}

static const cJSON *ask_for_info(Call *call, const void *info)
{
    call_require_sized(call, info, "info");
    return call_send(call);
}

static size_t length_of(const cJSON *object, const char *key)
{
    return (size_t)cJSON_GetArraySize(json_get(object, key));
}

static void read_device(DSPDeviceInfo *info, const cJSON *device, size_t index)
{
    const cJSON *dsp = cJSON_GetArrayItem(json_get(device, "dsps"), (int)index);
    *info = (DSPDeviceInfo){
        .index = index,
        .count = length_of(device, "dsps"),
        .rate = json_u32(device, "rate"),
        .frame = json_u32(device, "frame"),
        .channels = json_u32(device, "channels"),
        .stepped = json_is(device, "clock", "stepped"),
        .realtime = json_true(device, "realtime"),
        .idle = json_true(device, "idle"),
        .pid = json_int(dsp, "pid"),
        .daemon_pid = json_int(device, "pid"),
        .cache = json_size(dsp, "cache"),
        .input_latency = json_u32(device, "input_latency"),
        .output_latency = json_u32(device, "output_latency"),
        .preprocess_latency = json_u32(device, "preprocess_latency"),
        .postprocess_latency = json_u32(device, "postprocess_latency"),
        .frames = json_count(dsp, "frames"),
        .late_frames = json_count(dsp, "late_frames"),
        .resets = json_count(dsp, "resets"),
        .capacity_ns = json_count(dsp, "capacity_ns"),
        .reserved_ns = json_count(dsp, "reserved_ns"),
        .used_ns = json_count(dsp, "used_ns"),
        .ata_ns = json_count(dsp, "ata_ns"),
        .atu_ns = json_count(dsp, "atu_ns"),
        .att_ns = json_count(dsp, "att_ns"),
    };
    json_copy_text(device, "output", info->output, sizeof info->output);
    json_copy_text(device, "input", info->input, sizeof info->input);
    json_copy_text(device, "layout", info->layout, sizeof info->layout);
    json_copy_text(device, "input_layout", info->input_layout, sizeof info->input_layout);
}

DSPError DSPUpdateCPUDeviceInfo(DSPDevice *device, DSPDeviceInfo *info)
{
    Call call = call_begin(device, "device.info");
    const cJSON *result = ask_for_info(&call, info);
    if (!result)
        return call_end(&call);
    DSPDeviceInfo ours;
    read_device(&ours, result, device->index);
    if (ours.index >= ours.count)
        call.error =
            error_set(kdspNotFound, "there is no DSP %zu: rtmd has %zu", ours.index, ours.count);
    return call_end_with(&call, info, &ours, sizeof ours);
}

DSPError DSPGetClientInfo(DSPClient *client, DSPClientInfo *info)
{
    Call call = call_about(client, HANDLE_CLIENT, "client.info");
    const cJSON *result = ask_for_info(&call, info);
    DSPClientInfo ours = {
        .pid = json_int(result, "pid"),
        .tasks = json_size(result, "tasks"),
        .fifos = json_size(result, "fifos"),
        .memory = json_size(result, "memory"),
    };
    json_copy_text(result, "name", ours.name, sizeof ours.name);
    return call_end_with(&call, info, &ours, sizeof ours);
}

static DSPCost read_cost(const cJSON *object)
{
    return (DSPCost){
        .estimate_ns = json_count(object, "estimate_ns"),
        .actual_ns = json_count(object, "actual_ns"),
        .reserved_ns = json_count(object, "reserved_ns"),
        .last_ns = json_count(object, "last_ns"),
        .worst_ns = json_count(object, "worst_ns"),
    };
}

/* A part with no modules only carries standard sound to and from the others. */
static uint64_t read_dsps(const cJSON *task)
{
    uint64_t dsps = 0;
    const cJSON *part = NULL;
    cJSON_ArrayForEach (part, json_get(task, "parts"))
        if (length_of(part, "modules") > 0 && json_count(part, "dsp") < kdspMaxDSPs)
            dsps |= UINT64_C(1) << json_count(part, "dsp");
    return dsps;
}

DSPError DSPGetTaskInfo(DSPTask *task, DSPTaskInfo *info)
{
    Call call = call_about(task, HANDLE_TASK, "task.info");
    const cJSON *result = ask_for_info(&call, info);
    DSPTaskInfo ours = {
        .owner = (DSPClient *)call_intern(&call, call.answer.result, "client", HANDLE_CLIENT, NULL),
        .detached = json_true(result, "detached"),
        .standard = json_true(result, "standard"),
        .kept = json_true(result, "kept"),
        .list = json_choice(result, "list", list_names, 0),
        .point = json_choice(result, "at", point_names, 0),
        .active = json_is(result, "state", "active"),
        .reason = rpc_stop_reason(result),
        .priority = json_int(result, "priority"),
        .modules = json_size(result, "modules"),
        .itbs_in = length_of(result, "itbs_in"),
        .itbs_out = length_of(result, "itbs_out"),
        .cost = read_cost(result),
        .runs = json_count(result, "runs"),
        .cuts = json_count(result, "cuts"),
        .fifo_bytes = json_count(result, "fifo_bytes"),
        .spill_bytes = json_count(result, "spill_bytes"),
        .cache_bytes = json_count(result, "cache_bytes"),
        .data_bytes = json_count(result, "data_bytes"),
        .buffers = json_size(result, "buffers"),
        .cache_used = json_size(result, "cache_used"),
        .dsp = json_size(result, "dsp"),
        .dsps = read_dsps(result),
        .split_latency = json_u32(result, "split_latency"),
        .pinned = json_true(result, "pinned"),
    };
    json_copy_text(result, "name", ours.name, sizeof ours.name);
    return call_end_with(&call, info, &ours, sizeof ours);
}

DSPError DSPGetAvailableOnChipMemory(DSPTask *task, size_t *bank_a, size_t *bank_b)
{
    Call call = call_about(task, HANDLE_TASK, "task.info");
    call_require(&call, bank_a, "bank_a");
    call_require(&call, bank_b, "bank_b");
    const cJSON *result = call_send(&call);
    if (result) {
        *bank_a = json_size(result, "free_bank_a");
        *bank_b = json_size(result, "free_bank_b");
    }
    return call_end(&call);
}

DSPError DSPGetModuleInfo(DSPModule *module, DSPModuleInfo *info)
{
    Call call = call_about(module, HANDLE_MODULE, "module.info");
    const cJSON *result = ask_for_info(&call, info);
    DSPModuleInfo ours = {
        .sections = json_size(result, "sections"),
        .channels = json_u32(result, "channels"),
        .scale = json_u32(result, "scale"),
        .mode = json_u32(result, "mode"),
        .rate = json_number(result, "rate", 0),
        .latency = json_u32(result, "latency"),
        .tail = json_u32(result, "tail"),
        .skip_count = json_int(result, "skip_count"),
        .demand_cache = json_true(result, "demand_cache"),
        .counted = json_true(result, "counted"),
        .use_actual = json_true(result, "use_actual"),
        .cost = read_cost(result),
        .runs = json_count(result, "runs"),
    };
    json_copy_text(result, "id", ours.id, sizeof ours.id);
    json_copy_text(result, "use", ours.name, sizeof ours.name);
    return call_end_with(&call, info, &ours, sizeof ours);
}

static uint32_t read_flags(const cJSON *section, const char *key)
{
    uint32_t flags = 0;
    const cJSON *name = NULL;
    cJSON_ArrayForEach (name, json_get(section, key)) {
        int bit = protocol_lookup(section_flag_names, cJSON_GetStringValue(name));
        if (bit >= 0)
            flags |= 1U << bit;
    }
    return flags;
}

DSPError DSPGetSectionInfo(DSPSection *section, DSPSectionInfo *info)
{
    Call call = call_about(section, HANDLE_SECTION, "section.info");
    const cJSON *result = ask_for_info(&call, info);
    DSPSectionInfo ours = {
        .kind = json_choice(result, "kind", section_kind_names, 0),
        .type = json_choice(result, "type", data_type_names, 0),
        .channels = json_u32(result, "channels"),
        .length = json_u32(result, "length"),
        .flags = read_flags(result, "flags"),
        .runtime_flags = read_flags(result, "runtime_flags"),
        .primary = json_choice(result, "primary", place_names, 0),
        .secondary = json_choice(result, "secondary", place_names, 0),
        .offset = json_size(result, "offset"),
        .fifo_size = json_size(result, "fifo_size"),
        .fifo_depth = json_size(result, "fifo_depth"),
    };
    json_copy_text(result, "name", ours.name, sizeof ours.name);
    return call_end_with(&call, info, &ours, sizeof ours);
}
