#include "report.h"

#include "dsp/sandbox_hint.h"
#include "manager/fifo.h"
#include "manager/gpb.h"
#include "manager/itb.h"
#include "manager/manager.h"
#include "manager/standard.h"
#include "sound/cards.h"

#include <private/protocol.h>

static void put_count(cJSON *json, const char *key, uint64_t count)
{
    cJSON_AddNumberToObject(json, key, (double)count);
}

/* NULL is null. */
static void put_text(cJSON *json, const char *key, const char *text)
{
    if (text)
        cJSON_AddStringToObject(json, key, text);
    else
        cJSON_AddNullToObject(json, key);
}

static cJSON *append_object(cJSON *array)
{
    cJSON *object = array ? cJSON_CreateObject() : NULL;
    cJSON_AddItemToArray(array, object);
    return object;
}

static void append_text(cJSON *array, const char *text)
{
    if (array)
        cJSON_AddItemToArray(array, cJSON_CreateString(text));
}

/* ---- Sections, modules and tasks ---- */

static void put_flags(cJSON *json, const char *key, uint32_t flags)
{
    cJSON *array = cJSON_AddArrayToObject(json, key);
    for (unsigned bit = 0; section_flag_names[bit]; bit++)
        if (flags >> bit & 1)
            append_text(array, section_flag_names[bit]);
}

static void put_placement(const Manager *manager, const Section *section, cJSON *json)
{
    bool inserted = section_task(section)->list != kdspNoList;
    DSPPlace primary = section->primary;
    uint32_t offset = section->offset;
    if (section_is_itb(section)) {
        bool cached = section->itb.address.block == BLOCK_CACHE;
        primary = cached ? kdspInBankB : kdspInLocalMemory;
        offset = cached ? section->itb.address.offset - manager->cache_bytes / 2 : 0;
    }
    put_flags(json, "runtime_flags", inserted ? section->runtime_flags : section->is.flags);
    put_text(json, "primary", place_names[inserted ? primary : kdspNowhere]);
    put_text(json, "secondary", place_names[inserted ? section->secondary : kdspNowhere]);
    put_count(json, "offset", inserted ? offset : 0);
}

void report_section(const Manager *manager, const Section *section, cJSON *json)
{
    put_count(json, "section", section->object.handle);
    put_text(json, "name", section->is.name);
    put_text(json, "kind", section_kind_names[section->is.kind]);
    put_text(json, "type", data_type_names[section->is.type]);
    put_count(json, "channels", section->shape.channels);
    put_count(json, "length", section->shape.length);
    put_flags(json, "flags", section->is.flags);
    put_placement(manager, section, json);
    put_count(json, "fifo_size", section->fifo ? section->fifo->size : 0);
    put_count(json, "fifo_depth", section->fifo ? fifo_bytes_waiting(section->fifo) : 0);
}

static void put_costs(cJSON *json, TaskCost cost, uint64_t reserved_ns, const Timing *timing)
{
    put_count(json, "runs", METER_GET(timing->runs));
    put_count(json, "estimate_ns", cost.estimate_ns);
    put_count(json, "actual_ns", cost.actual_ns);
    put_count(json, "reserved_ns", reserved_ns);
    put_count(json, "last_ns", METER_GET(timing->last_ns));
    put_count(json, "worst_ns", METER_GET(timing->worst_ns));
}

void report_module(const Dsp *dsp, const Module *module, cJSON *json)
{
    const ModuleMeter *meter = &dsp->board->modules[module->instance.slot];
    put_count(json, "module", module->object.handle);
    put_count(json, "task", module->task->object.handle);
    put_text(json, "id", module->id);
    put_text(json, "use", module->type->name);
    put_count(json, "sections", module->type->section_count);
    put_count(json, "channels", module->channels);
    put_count(json, "scale", module->instance.scale);
    put_count(json, "mode", module->design.mode);
    cJSON_AddNumberToObject(json, "rate", module->instance.rate);
    put_count(json, "latency", module->design.latency);
    put_count(json, "tail", module->design.tail);
    cJSON_AddNumberToObject(json, "skip_count", METER_GET(meter->skip_count));
    cJSON_AddBoolToObject(json, "demand_cache", module->type->demand_cache);
    cJSON_AddBoolToObject(json, "counted", module->counted);
    cJSON_AddBoolToObject(json, "use_actual", gpb_uses_actual(module));
    TaskCost cost = {gpb_module_estimate_ns(module), module->learning.actual_ns,
                     gpb_module_cost_ns(module)};
    put_costs(json, cost, module->counted && module->task->reserved_ns ? cost.needed_ns : 0,
              &meter->timing);
}

static void append_handle(const Section *itb, void *array)
{
    if (array)
        cJSON_AddItemToArray(array, cJSON_CreateNumber(itb->object.handle));
}

static void put_memory(const Dsp *dsp, const Task *task, cJSON *json)
{
    const Manager *manager = dsp->manager;
    const TaskMeter *meter = &dsp->board->tasks[task->slot];
    uint32_t half = manager->cache_bytes / 2;
    itb_each_in_map(manager, task, false, append_handle, cJSON_AddArrayToObject(json, "itbs_in"));
    itb_each_in_map(manager, task, true, append_handle, cJSON_AddArrayToObject(json, "itbs_out"));
    put_count(json, "free_bank_a", half);
    put_count(json, "free_bank_b",
              task->list == kdspNoList ? half : task->compiled.room.bank_b_end - half);
    put_count(json, "memory", task->memory);
    put_count(json, "buffers", task->compiled.buffers);
    put_count(json, "cache_used", task->compiled.cache_used);
    put_count(json, "fifo_bytes", METER_GET(meter->traffic[TRAFFIC_FIFO]));
    put_count(json, "spill_bytes", METER_GET(meter->traffic[TRAFFIC_SPILL]));
    put_count(json, "cache_bytes", METER_GET(meter->traffic[TRAFFIC_CACHE]));
    put_count(json, "data_bytes", METER_GET(meter->traffic[TRAFFIC_DATA]));
}

void report_task(const Dsp *dsp, const Task *task, cJSON *json)
{
    bool hosts = task->owner == &dsp->manager->host;
    bool stopped = !task->active && task->reason != kdspNotStopped;
    DSPPatchPoint point = standard_point_of(task);
    put_count(json, "task", task->object.handle);
    put_text(json, "name", task->name);
    put_count(json, "dsp", 0);
    if (hosts)
        cJSON_AddNullToObject(json, "client");
    else
        put_count(json, "client", task->owner->object.handle);
    cJSON_AddBoolToObject(json, "detached", hosts && !task->standard);
    cJSON_AddBoolToObject(json, "standard", task->standard);
    cJSON_AddBoolToObject(json, "kept", task->kept);
    put_text(json, "list", list_names[task->list]);
    put_text(json, "at", point ? point_names[point] : NULL);
    put_text(json, "state", task->active ? "active" : "inactive");
    put_text(json, "reason", stopped ? stop_reason_names[task->reason] : NULL);
    put_text(json, "reason_text", stopped ? task->reason_text : NULL);
    put_text(json, "on_fault", fault_action_names[task->on_fault]);
    cJSON_AddNumberToObject(json, "priority", task->priority);
    put_count(json, "modules", task->modules.count);
    put_count(json, "cuts", task->cuts);
    put_costs(json, gpb_task_cost(task), task->reserved_ns, &dsp->board->tasks[task->slot].timing);
    put_memory(dsp, task, json);
}

static void put_detail(const Dsp *dsp, const Task *task, cJSON *json)
{
    cJSON *modules = cJSON_AddArrayToObject(json, "module_list");
    for (size_t i = 0; i < task->modules.count; i++) {
        const Module *module = task->modules.items[i];
        cJSON *item = append_object(modules);
        report_module(dsp, module, item);
        cJSON *sections = cJSON_AddArrayToObject(item, "section_list");
        for (size_t k = 0; k < module->type->section_count; k++)
            report_section(dsp->manager, &module->sections[k], append_object(sections));
    }
}

/* ---- The daemon ---- */

void report_client(const Client *client, cJSON *json)
{
    put_count(json, "client", client->object.handle);
    put_text(json, "name", client->name);
    cJSON_AddNumberToObject(json, "pid", client->pid);
    put_count(json, "tasks", client->tasks.count);
    put_count(json, "fifos", client->fifos.count);
    put_count(json, "memory", client->memory);
}

void report_sound(const Manager *manager, cJSON *json)
{
    put_count(json, "rate", manager->gear.rate);
    put_count(json, "frame", manager->gear.frame);
    cJSON_AddNumberToObject(json, "attenuation_db", manager->levels.attenuation_db);
    cJSON_AddBoolToObject(json, "mute", manager->levels.mute);
    cJSON_AddNumberToObject(json, "monitor_gain", manager->levels.monitor_gain);
}

static void append_port(const CardPort *port, void *array)
{
    cJSON *json = append_object(array);
    put_text(json, "device", port->device);
    put_text(json, "direction", port->plays ? "output" : "input");
    put_text(json, "description", port->description);
    cJSON_AddBoolToObject(json, "busy", port->busy);
    put_text(json, "holder", port->holder_pid ? port->holder : NULL);
    cJSON_AddNumberToObject(json, "holder_pid", port->holder_pid);
}

void report_cards(cJSON *json)
{
    cards_each(append_port, cJSON_AddArrayToObject(json, "devices"));
}

static void report_dsp(const Dsp *dsp, cJSON *json)
{
    const Manager *manager = dsp->manager;
    double frame_ns = (double)gpb_frame_ns(manager);
    uint64_t used_ns = (uint64_t)fmin(dsp->load.used_ns[LIST_REALTIME], frame_ns);
    uint64_t att_ns = gpb_frame_ns(manager) - used_ns;
    uint64_t atu_ns = (uint64_t)fmin(dsp->load.used_ns[LIST_TIMESHARE], (double)att_ns);
    put_count(json, "index", 0);
    cJSON_AddNumberToObject(json, "pid", dsp->child ? dsp->child->process.pid : 0);
    put_count(json, "frames", METER_GET(dsp->board->frame));
    put_count(json, "late_frames", clock_late_frames(dsp->clock, 0));
    put_count(json, "resets", dsp->resets);
    put_count(json, "cache", manager->cache_bytes);
    put_count(json, "capacity_ns", gpb_capacity_ns(manager));
    put_count(json, "reserved_ns", gpb_reserved_ns(manager));
    put_count(json, "used_ns", used_ns);
    put_count(json, "ata_ns", att_ns - atu_ns);
    put_count(json, "atu_ns", atu_ns);
    put_count(json, "att_ns", att_ns);
}

void report_device(const Dsp *dsp, cJSON *json)
{
    put_text(json, "version", RTM_VERSION);
    cJSON_AddNumberToObject(json, "pid", getpid());
    report_sound(dsp->manager, json);
    put_count(json, "channels", dsp->manager->gear.channels);
    put_text(json, "clock", dsp->sound_config.stepped ? "stepped" : "realtime");
    PriorityStatus priority = priority_status(&dsp->priority);
    cJSON_AddBoolToObject(json, "realtime", priority.granted);
    cJSON_AddBoolToObject(json, "idle", dsp->idling);
    cJSON *hints = cJSON_AddArrayToObject(json, "hints");
    if (*priority.hint)
        append_text(hints, priority.hint);
    if (sandbox_hint(dsp->hello))
        append_text(hints, sandbox_hint(dsp->hello));
    if (!dsp->card_errand.running && sound_hint(dsp->sound))
        append_text(hints, sound_hint(dsp->sound));
    if (dsp->card_missing)
        append_text(hints, "the sound device is unplugged or busy; `rtm devices` lists the cards");
    put_text(json, "output", dsp->sound_config.output);
    put_text(json, "input", dsp->sound_config.input);
    put_count(json, "output_latency", sound_output_latency(dsp->sound));
    put_count(json, "input_latency", sound_input_latency(dsp->sound));
    put_count(json, "preprocess_latency", standard_latency(dsp->manager, kdspPreprocessPoint));
    put_count(json, "postprocess_latency", standard_latency(dsp->manager, kdspPostprocessPoint));
    report_dsp(dsp, append_object(cJSON_AddArrayToObject(json, "dsps")));
}

void report_status(const Dsp *dsp, bool detail, cJSON *json)
{
    report_device(dsp, json);
    cJSON *clients = cJSON_AddArrayToObject(json, "clients");
    CHAIN_EACH (Client, client, &dsp->manager->clients, link)
        report_client(client, append_object(clients));
    cJSON *tasks = cJSON_AddArrayToObject(json, "tasks");
    for (const Task *task = NULL; (task = manager_next_task(dsp->manager, task));) {
        if ((task->standard && !detail) || task->successor)
            continue;
        cJSON *item = append_object(tasks);
        report_task(dsp, task, item);
        if (detail)
            put_detail(dsp, task, item);
    }
}
