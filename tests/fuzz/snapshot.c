#include "snapshot.h"

#include "manager/manager.h"
#include "server/report.h"
#include "target.h"

#include <json/put.h>

enum {
    SHOWN_BYTES = 300
};

static uint32_t handle_of(const void *object)
{
    return object ? ((const Object *)object)->handle : 0;
}

static void append_counts(cJSON *array, const uint32_t *counts, size_t count)
{
    for (size_t i = 0; i < count; i++)
        cJSON_AddItemToArray(array, cJSON_CreateNumber(counts[i]));
}

static void put_section(const Section *section, cJSON *wires)
{
    append_counts(wires, (uint32_t[]){handle_of(section), handle_of(section->fifo)}, 2);
    for (size_t i = 0; i < section->wires.count; i++) {
        const Wire *wire = &section->wires.items[i];
        append_counts(wires, (uint32_t[]){handle_of(wire->other), wire->channel, wire->count}, 3);
    }
}

static void put_task(const Task *task, cJSON *json)
{
    put_count(json, "task", handle_of(task));
    put_count(json, "successor", handle_of(task->replacement.successor));
    put_count(json, "itbs_opened", task->itbs.count);
    put_count(json, "itbs_closed", task->closes.count);
    put_count(json, "probes", task->probes.count);
    put_count(json, "split", task->placement.split);
    put_text(json, "outline", task->outline);
    for (size_t i = 0; i < task->modules.count; i++)
        cJSON_AddItemReferenceToObject(json, "values", task->modules.items[i]->design.values);
    cJSON *wires = cJSON_AddArrayToObject(json, "wires");
    for (Section *section = NULL; task_next_section(task, &section);)
        put_section(section, wires);
}

static void put_fifos(const Client *client, cJSON *fifos)
{
    LIST_EACH (Fifo, fifo, &client->fifos, link)
        append_counts(fifos,
                      (uint32_t[]){handle_of(fifo), handle_of(fifo->next), fifo->reader_mask}, 3);
}

char *snapshot_take(const Rtmd *rtmd)
{
    const Manager *manager = rtmd->pool.manager;
    cJSON *json = cJSON_CreateObject();
    report_status(&rtmd->pool, rtmd->transport.sound, true, json);
    cJSON *dsp = NULL;
    cJSON_ArrayForEach (dsp, json_get(json, "dsps"))
        cJSON_DeleteItemFromObject(dsp, "resets");
    put_count(json, "memory", manager->memory);
    put_count(json, "instances", manager->instances);
    cJSON *tasks = cJSON_AddArrayToObject(json, "hidden");
    for (const Task *task = NULL; (task = manager_next_task(manager, task));)
        put_task(task, append_object(tasks));
    cJSON *fifos = cJSON_AddArrayToObject(json, "fifos");
    put_fifos(&manager->host, fifos);
    LIST_EACH (Client, client, &manager->clients, link)
        put_fifos(client, fifos);
    char *text = cJSON_PrintUnformatted(json);
    cJSON_Delete(json);
    return text;
}

void snapshot_require(const Rtmd *rtmd, const char *expected, const char *what)
{
    char *found = snapshot_take(rtmd);
    size_t same = 0;
    while (expected[same] && expected[same] == found[same])
        same++;
    size_t from = same > SHOWN_BYTES / 2 ? same - SHOWN_BYTES / 2 : 0;
    require(expected[same] == found[same], "%s\nexpected: %.*s\nfound:    %.*s", what, SHOWN_BYTES,
            expected + from, SHOWN_BYTES, found + from);
    free(found);
}
