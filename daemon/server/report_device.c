#include "report.h"

#include "device/alsa/cards.h"
#include "dsp/sandbox_hint.h"
#include "manager/gpb.h"
#include "manager/manager.h"
#include "manager/model/standard.h"

#include <json/put.h>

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
