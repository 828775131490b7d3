#include "report.h"

#include "device/alsa/cards.h"
#include "dsp/sandbox_hint.h"
#include "manager/fifo.h"
#include "manager/gpb.h"
#include "manager/itb.h"
#include "manager/manager.h"
#include "manager/model/parts.h"
#include "manager/model/standard.h"
#include "manager/rest.h"

#include <json/put.h>
#include <wire/protocol.h>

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
    bool inserted = section_task(section)->standing.list != kdspNoList;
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

/* The meters of a task's parts or of a module's shards, taken together. */
typedef struct Tally {
    uint64_t runs, last_ns, worst_ns;
} Tally;

static void tally_add(Tally *tally, const Timing *timing)
{
    uint64_t runs = METER_GET(timing->runs);
    tally->runs = runs > tally->runs ? runs : tally->runs;
    tally->last_ns += METER_GET(timing->last_ns);
    tally->worst_ns += METER_GET(timing->worst_ns);
}

static const ModuleMeter *meter_of(const Pool *pool, const Module *module, const Shard *shard)
{
    return &pool->dsps[shard->dsp].shared->modules[module->instance.slot];
}

static const TaskMeter *meter_of_part(const Pool *pool, const Part *part)
{
    static const TaskMeter unused;
    return part->has_meter ? &pool->dsps[part->dsp].shared->tasks[part->slot] : &unused;
}

static void put_costs(cJSON *json, TaskCost cost, uint64_t reserved_ns, Tally tally)
{
    put_count(json, "runs", tally.runs);
    put_count(json, "estimate_ns", cost.estimate_ns);
    put_count(json, "actual_ns", cost.actual_ns);
    put_count(json, "reserved_ns", reserved_ns);
    put_count(json, "last_ns", tally.last_ns);
    put_count(json, "worst_ns", tally.worst_ns);
}

void report_module(const Pool *pool, const Module *module, cJSON *json)
{
    const ModuleMeter *meter = meter_of(pool, module, module->instance.shards.items);
    Tally tally = {0};
    EACH_SHARD (shard, &module->instance)
        tally_add(&tally, &meter_of(pool, module, shard)->timing);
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
    cJSON_AddBoolToObject(json, "separable", module->instance.separable);
    cJSON_AddBoolToObject(json, "counted", module->counted);
    cJSON_AddBoolToObject(json, "use_actual", gpb_uses_actual(module));
    TaskCost cost = {gpb_module_estimate_ns(module), module->learning.actual_ns,
                     gpb_module_cost_ns(module)};
    put_costs(json, cost,
              module->counted && gpb_task_reserved_ns(module->task) ? cost.needed_ns : 0, tally);
}

static void append_handle(const Section *itb, void *array)
{
    if (array)
        cJSON_AddItemToArray(array, cJSON_CreateNumber(itb->object.handle));
}

static void put_memory(const Pool *pool, const Task *task, cJSON *json)
{
    const Manager *manager = pool->manager;
    uint64_t traffic[TRAFFIC_COUNT] = {0};
    uint32_t buffers = 0;
    uint32_t cache_used = 0;
    EACH_PART (part, task) {
        const Compiled *compiled = &part->compiled;
        for (Traffic kind = 0; kind < TRAFFIC_COUNT; kind++)
            traffic[kind] += METER_GET(meter_of_part(pool, part)->traffic[kind]);
        buffers = compiled->buffers > buffers ? compiled->buffers : buffers;
        cache_used = compiled->cache_used > cache_used ? compiled->cache_used : cache_used;
    }
    uint32_t half = manager->cache_bytes / 2;
    itb_each_in_map(manager, task, false, append_handle, cJSON_AddArrayToObject(json, "itbs_in"));
    itb_each_in_map(manager, task, true, append_handle, cJSON_AddArrayToObject(json, "itbs_out"));
    put_count(json, "free_bank_a", half);
    put_count(json, "free_bank_b",
              task->standing.list == kdspNoList ? half : task->survey.room.bank_b_end - half);
    put_count(json, "memory", task->memory);
    put_count(json, "buffers", buffers);
    put_count(json, "cache_used", cache_used);
    put_count(json, "fifo_bytes", traffic[TRAFFIC_FIFO]);
    put_count(json, "spill_bytes", traffic[TRAFFIC_SPILL]);
    put_count(json, "cache_bytes", traffic[TRAFFIC_CACHE]);
    put_count(json, "data_bytes", traffic[TRAFFIC_DATA]);
}

static void put_part(const Part *part, cJSON *json)
{
    const Task *task = part->task;
    put_count(json, "dsp", part->dsp);
    put_count(json, "stage", part->lag);
    put_count(json, "reserved_ns", part->reserved_ns);
    put_count(json, "estimate_ns", gpb_part_cost(part).estimate_ns);
    cJSON *modules = cJSON_AddArrayToObject(json, "modules");
    for (size_t i = 0; i < task->modules.count; i++) {
        const Shard *shard = part_shard_of(part, task->modules.items[i]);
        if (!shard)
            continue;
        cJSON *item = append_object(modules);
        put_text(item, "id", task->modules.items[i]->id);
        put_count(item, "first_channel", shard->first);
        put_count(item, "channels", shard->count);
    }
}

static void put_parts(const Pool *pool, const Task *task, cJSON *json)
{
    bool inserted = task->standing.list != kdspNoList;
    bool placed = inserted && task->modules.count > 0;
    Tally tally = {0};
    put_count(json, "dsp",
              placed ? task->modules.items[0]->instance.shards.items[0].dsp : task->placement.home);
    cJSON_AddBoolToObject(json, "pinned", !task->placement.anywhere);
    put_count(json, "split_latency",
              inserted ? (uint64_t)task->placement.latency * pool->manager->gear.frame : 0);
    cJSON *parts = cJSON_AddArrayToObject(json, "parts");
    EACH_PART (part, task) {
        tally_add(&tally, &meter_of_part(pool, part)->timing);
        if (inserted)
            put_part(part, append_object(parts));
    }
    put_costs(json, gpb_task_cost(task), gpb_task_reserved_ns(task), tally);
}

void report_task(const Pool *pool, const Task *task, cJSON *json)
{
    bool hosts = task->owner == &pool->manager->host;
    bool stopped = !task->run.active && task->run.reason != kdspNotStopped;
    DSPPatchPoint point = standard_point_of(task);
    put_count(json, "task", task->object.handle);
    put_text(json, "name", task->name);
    if (hosts)
        cJSON_AddNullToObject(json, "client");
    else
        put_count(json, "client", task->owner->object.handle);
    cJSON_AddBoolToObject(json, "detached", hosts && !task->standard);
    cJSON_AddBoolToObject(json, "standard", task->standard);
    cJSON_AddBoolToObject(json, "kept", task->keeping.kept);
    cJSON_AddBoolToObject(json, "needs_frames", rest_is_barred_by(pool->manager, task));
    put_text(json, "list", list_names[task->standing.list]);
    put_text(json, "at", point ? point_names[point] : NULL);
    put_text(json, "state", task->run.active ? "active" : "inactive");
    put_text(json, "reason", stopped ? stop_reason_names[task->run.reason] : NULL);
    put_text(json, "reason_text", stopped ? task->run.reason_text : NULL);
    put_text(json, "culprit", stopped && *task->run.culprit ? task->run.culprit : NULL);
    put_text(json, "on_fault", fault_action_names[task->on_fault]);
    cJSON_AddNumberToObject(json, "priority", task->standing.priority);
    put_count(json, "modules", task->modules.count);
    put_count(json, "cuts", task->run.cuts);
    put_parts(pool, task, json);
    put_memory(pool, task, json);
}

static void report_detail(const Pool *pool, const Task *task, cJSON *json)
{
    cJSON *modules = cJSON_AddArrayToObject(json, "module_list");
    for (size_t i = 0; i < task->modules.count; i++) {
        const Module *module = task->modules.items[i];
        cJSON *item = append_object(modules);
        report_module(pool, module, item);
        cJSON *sections = cJSON_AddArrayToObject(item, "section_list");
        for (size_t k = 0; k < module->type->section_count; k++)
            report_section(pool->manager, &module->sections[k], append_object(sections));
    }
}

/* ---- Clients and the device ---- */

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
    put_count(json, "index", dsp->index);
    cJSON_AddNumberToObject(json, "pid", dsp->child ? dsp->child->process.pid : 0);
    put_count(json, "frames", METER_GET(dsp->shared->frame));
    put_count(json, "late_frames", dsp_late_frames(dsp));
    put_count(json, "resets", dsp->resets);
    put_count(json, "cache", manager->cache_bytes);
    put_count(json, "capacity_ns", gpb_capacity_ns(manager, dsp->index));
    put_count(json, "reserved_ns", gpb_reserved_ns(manager, dsp->index));
    put_count(json, "used_ns", used_ns);
    put_count(json, "ata_ns", att_ns - atu_ns);
    put_count(json, "atu_ns", atu_ns);
    put_count(json, "att_ns", att_ns);
}

/* Of the first DSP that lacks it, if any does. */
static PriorityStatus priority_of(const Pool *pool)
{
    PriorityStatus status = {.granted = true};
    EACH_DSP (dsp, pool)
        status = status.granted ? priority_status(&dsp->priority) : status;
    return status;
}

void report_device(const Pool *pool, const Sound *sound, cJSON *json)
{
    put_text(json, "version", RTM_VERSION);
    cJSON_AddNumberToObject(json, "pid", getpid());
    report_sound(pool->manager, json);
    put_count(json, "channels", pool->manager->gear.channels);
    put_text(json, "layout", layout_print(sound_layout(sound, SOUND_OUTPUT)).text);
    put_text(json, "input_layout", layout_print(sound_layout(sound, SOUND_INPUT)).text);
    put_text(json, "clock", sound_config(sound)->stepped ? "stepped" : "realtime");
    PriorityStatus priority = priority_of(pool);
    cJSON_AddBoolToObject(json, "realtime", priority.granted);
    cJSON_AddBoolToObject(json, "idle", pool_is_idle(pool));
    cJSON *hints = cJSON_AddArrayToObject(json, "hints");
    if (*priority.hint)
        append_text(hints, priority.hint);
    if (sandbox_hint(pool->dsps[0].hello))
        append_text(hints, sandbox_hint(pool->dsps[0].hello));
    if (sound_hint(sound))
        append_text(hints, sound_hint(sound));
    if (sound_is_missing(sound))
        append_text(hints, "the sound device is unplugged or busy; `rtm devices` lists the cards");
    put_text(json, "output", sound_config(sound)->output);
    put_text(json, "input", sound_config(sound)->input);
    put_count(json, "output_latency", sound_latency(sound, SOUND_OUTPUT));
    put_count(json, "input_latency", sound_latency(sound, SOUND_INPUT));
    put_count(json, "preprocess_latency", standard_latency(pool->manager, kdspPreprocessPoint));
    put_count(json, "postprocess_latency", standard_latency(pool->manager, kdspPostprocessPoint));
    cJSON *dsps = cJSON_AddArrayToObject(json, "dsps");
    EACH_DSP (dsp, pool)
        report_dsp(dsp, append_object(dsps));
}

void report_status(const Pool *pool, const Sound *sound, bool detail, cJSON *json)
{
    report_device(pool, sound, json);
    /* It asks the card, which is too much for every client's look at the device. */
    char hint[256];
    if (sound_mixer_is_silent(sound, hint, sizeof hint))
        append_text(json_get(json, "hints"), hint);
    cJSON *clients = cJSON_AddArrayToObject(json, "clients");
    LIST_EACH (Client, client, &pool->manager->clients, link)
        report_client(client, append_object(clients));
    cJSON *tasks = cJSON_AddArrayToObject(json, "tasks");
    for (const Task *task = NULL; (task = manager_next_task(pool->manager, task));) {
        if ((task->standard && !detail) || task->replacement.successor)
            continue;
        cJSON *item = append_object(tasks);
        report_task(pool, task, item);
        if (detail)
            report_detail(pool, task, item);
    }
}
