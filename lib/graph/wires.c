/* The "wires" list, or the chain that stands for it. */
#include "task_file.h"

#include <json/advice.h>
#include <json/members.h>

#include <string.h>

enum {
    MAX_WIRES = 16384,
};

static DSPError end_fail_unknown(const Graph *graph, const cJSON *end, const char *id)
{
    const char **ids = calloc(graph->count + 1, sizeof *ids);
    if (!ids)
        return kdspNotEnoughMemory;
    for (size_t i = 0; i < graph->count; i++)
        ids[i] = graph->entries[i].id;
    Advice advice = advice_for_name(id, ids);
    free(ids);
    return node_fail(end, "no module has the id \"%s\"; %s", id, advice.text);
}

/* False if there is no digit. A number too large for any range stays so. */
static bool channel_read(const char **text, uint32_t *channel)
{
    const char *start = *text;
    for (*channel = 0; **text >= '0' && **text <= '9'; ++*text)
        if (*channel <= kdspMaxChannels)
            *channel = 10 * *channel + (uint32_t)(**text - '0');
    return *text > start;
}

/* `text` follows the opening bracket. */
static DSPError range_read(const char *text, WireEnd *end)
{
    bool valid = channel_read(&text, &end->first);
    uint32_t past = end->first + 1;
    if (valid && *text == ':') {
        text++;
        valid = channel_read(&text, &past);
    }
    if (!valid || strcmp(text, "]") != 0)
        return node_fail(end->json, "channels come last, as [0] for the first, or [2:4] for "
                                    "channels 2 and 3");
    if (past > kdspMaxChannels || end->first >= kdspMaxChannels)
        return node_fail(end->json, "channels are numbered from 0 to %d", kdspMaxChannels - 1);
    if (past <= end->first)
        return node_fail(end->json, "this range is empty; it stops before its second number, so "
                                    "[2:4] is channels 2 and 3");
    end->count = past - end->first;
    return kdspNoError;
}

/* Reads ID or ID.SECTION, with or without a range. */
static DSPError end_read(const Graph *graph, const cJSON *json, WireEnd *end)
{
    if (!cJSON_IsString(json))
        return expect_type(json, cJSON_String);
    const char *text = json->valuestring;
    size_t length = strcspn(text, ".[");
    char id[kdspNameSize + 1];
    snprintf(id, sizeof id, "%.*s", (int)length, text);
    *end = (WireEnd){json, graph_find(graph, id), NULL, 0, 0};
    if (!end->entry)
        return end_fail_unknown(graph, json, id);
    text += length;
    if (*text == '.') {
        if (end->entry >= graph->in)
            return node_fail(json, "\"%s\" has no sections; its first channel is %s[0]", id, id);
        length = strcspn(++text, "[");
        end->section = strndup(text, length);
        if (!end->section)
            return kdspNotEnoughMemory;
        text += length;
    }
    return *text ? range_read(text + 1, end) : kdspNoError;
}

static DSPError wire_read(const Graph *graph, const cJSON *json, GraphWire *wire)
{
    if (!cJSON_IsArray(json) || cJSON_GetArraySize(json) != 2)
        return node_fail(json, "a wire is a list of two ends, as in [\"in\", \"eq\"]");
    wire->json = json;
    DSPError error = end_read(graph, json->child, &wire->from);
    if (!error)
        error = end_read(graph, json->child->next, &wire->to);
    if (!error && (wire->from.entry == graph->out || wire->to.entry == graph->in))
        return node_fail(json,
                         "this wire runs backwards: it goes from its first end to its second");
    return error;
}

static void chain_make(Graph *graph, const cJSON *json)
{
    for (size_t i = 0; i <= graph->modules; i++) {
        GraphEntry *from = i > 0 ? &graph->entries[i - 1] : graph->in;
        GraphEntry *to = i < graph->modules ? &graph->entries[i] : graph->out;
        json = to->json ? to->json : json;
        graph->wires[graph->wire_count++] = (GraphWire){
            .json = json, .from = {.json = json, .entry = from}, .to = {.json = json, .entry = to}};
    }
    graph->chained = true;
}

DSPError wires_read(DSPTaskFile *file)
{
    Graph *graph = &file->graph;
    const cJSON *wires = json_get(file->root, "wires");
    DSPError error = expect_type(wires, cJSON_Array);
    if (error)
        return error;
    size_t count = wires ? (size_t)cJSON_GetArraySize(wires) : graph->modules;
    if (count > MAX_WIRES)
        return node_fail(wires, "a task file may have at most %d wires", MAX_WIRES);
    graph->wires = calloc(count + 1, sizeof(GraphWire));
    if (!graph->wires)
        return kdspNotEnoughMemory;

    if (!wires)
        chain_make(graph, json_get(file->root, "modules"));
    for (const cJSON *json = wires ? wires->child : NULL; json && !error; json = json->next)
        error = wire_read(graph, json, &graph->wires[graph->wire_count++]);
    if (error)
        return error;
    graph_link(graph);
    if (wires && !graph->out->inputs && point_writes(file->info.point))
        return node_fail(wires, "no wire leads to \"out\"; add one, or give \"at\": \"output\" to "
                                "a task that only listens");
    return kdspNoError;
}
