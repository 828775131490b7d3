#include "task_file.h"

#include <json/advice.h>
#include <json/members.h>
#include <json/parser.h>

enum {
    MAX_ENTRIES = 4096,
    MAX_WIRES = 16384,
    MAX_GPB_US = 1000000,
    MAX_RATE = 50000000,
    NUMBER_ROOM = 12, /* in a default id */
};

/* ---- The "modules" list ---- */

/* These have a meaning in a wire's end, or in ID.PARAM=VALUE. */
static const char id_marks[] = ".[]= ";

static DSPError id_read(Graph *graph, const cJSON *value, GraphEntry *entry)
{
    if (!value)
        return kdspNoError;
    const char *id = entry->id;
    json_copy_text(entry->json, "id", entry->id, sizeof entry->id);
    if (strpbrk(id, id_marks))
        return node_fail(value, "an id may not hold a space or any of . [ ] =");
    const GraphEntry *holder = graph_find(graph, id);
    if (holder == graph->in || holder == graph->out)
        return node_fail(value, "\"%s\" stands for an end of the task; choose another id", id);
    if (holder)
        return node_fail(value, "another module has the id \"%s\"", id);
    return graph_register(graph, entry) ? kdspNoError : kdspNotEnoughMemory;
}

/* The last word of `use`: "reverb" for "../reverb.so". */
static void stem_copy(const char *use, char stem[kdspNameSize - NUMBER_ROOM])
{
    for (const char *mark; (mark = strpbrk(use, "/:#"));)
        use = mark + 1;
    size_t length = strcspn(use, id_marks);
    if (length == 0 || length >= kdspNameSize - NUMBER_ROOM) {
        use = "module";
        length = strlen(use);
    }
    memcpy(stem, use, length);
    stem[length] = '\0';
}

/* The second "gain" without an id is "gain2". */
static DSPError id_choose(Graph *graph, GraphEntry *entry)
{
    char stem[kdspNameSize - NUMBER_ROOM];
    stem_copy(entry->use, stem);
    snprintf(entry->id, sizeof entry->id, "%s", stem);
    for (GraphEntry *first = graph_find(graph, stem); first && graph_find(graph, entry->id);)
        snprintf(entry->id, sizeof entry->id, "%s%u", stem, ++first->namesakes + 1);
    return graph_register(graph, entry) ? kdspNoError : kdspNotEnoughMemory;
}

static DSPError use_read(const cJSON *value, GraphEntry *entry)
{
    if (!value)
        return node_fail(entry->json, "\"use\" is missing; it names the module, as in "
                                      "{\"use\": \"gain\"}");
    entry->use = value->valuestring;
    return *entry->use ? kdspNoError : node_fail(value, "it is empty; `rtm modules` lists them");
}

static DSPError entry_read(Graph *graph, const cJSON *json, GraphEntry *entry)
{
    static const Member members[] = {
        {"id", .type = MEMBER_NAME},
        {"use", .type = MEMBER_TEXT},
        {"set", .type = MEMBER_OBJECT},
        {"channels", MEMBER_WHOLE, .least = 1, .most = kdspMaxChannels},
        {"rate", MEMBER_POSITIVE, .most = MAX_RATE},
        {"gpb_us", MEMBER_POSITIVE, .most = MAX_GPB_US},
        {0},
    };
    DSPError error = expect_members(json, members);
    if (error)
        return error;
    *entry = (GraphEntry){.json = json,
                          .set = json_get(json, "set"),
                          .channels = json_u32(json, "channels"),
                          .rate = json_number(json, "rate", 0),
                          .gpb_us = json_number(json, "gpb_us", 0)};
    error = use_read(json_get(json, "use"), entry);
    return error ? error : id_read(graph, json_get(json, "id"), entry);
}

static DSPError entries_read(DSPTaskFile *file)
{
    const cJSON *modules = json_get(file->root, "modules");
    if (!modules)
        return node_fail(file->root, "\"modules\" is missing; the least is {\"modules\": []}");
    if (!cJSON_IsArray(modules))
        return expect_type(modules, cJSON_Array);
    size_t count = (size_t)cJSON_GetArraySize(modules);
    if (count > MAX_ENTRIES)
        return node_fail(modules, "a task file may have at most %d modules", MAX_ENTRIES);
    Graph *graph = &file->graph;
    if (!graph_init(graph, count))
        return kdspNotEnoughMemory;

    DSPError error = kdspNoError;
    GraphEntry *entry = graph->entries;
    for (const cJSON *json = modules->child; json && !error; json = json->next)
        error = entry_read(graph, json, entry++);
    /* Last, so that a default never takes an id that is written further down. */
    for (size_t i = 0; i < count && !error; i++)
        if (!*graph->entries[i].id)
            error = id_choose(graph, &graph->entries[i]);
    return error;
}

/* ---- The "wires" list, or the chain that stands for it ---- */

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

static DSPError wires_read(DSPTaskFile *file)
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

/* ---- The whole ---- */

/* The keys that describe the task as a whole. */
static DSPError header_read(DSPTaskFile *file)
{
    static const Member members[] = {
        {.key = "version"},
        {"name", .type = MEMBER_NAME},
        {"at", MEMBER_CHOICE, .choices = point_names + kdspInputPoint},
        {"on_fault", MEMBER_CHOICE, .choices = fault_action_names},
        {"split", MEMBER_WHOLE, .least = 1, .most = kdspMaxDSPs},
        {.key = "modules"},
        {.key = "wires"},
        {.key = "layout"},
        {"$schema", .type = MEMBER_TEXT},
        {0},
    };
    const cJSON *root = file->root;
    /* The version comes first, since it explains any key that is not known. */
    DSPError error = expect_version(json_get(root, "version"));
    if (!error)
        error = expect_members(root, members);
    if (error)
        return error;
    if (json_get(root, "name"))
        json_copy_text(root, "name", file->info.name, kdspNameSize);
    file->info.point = json_choice(root, "at", point_names, kdspPostprocessPoint);
    file->info.on_fault = json_choice(root, "on_fault", fault_action_names, kdspBypassOnFault);
    file->info.split = (uint32_t)json_number(root, "split", kdspSplitAsNeeded);
    return kdspNoError;
}

static bool is_position(const cJSON *value)
{
    return cJSON_IsArray(value) && cJSON_GetArraySize(value) == 2 && cJSON_IsNumber(value->child) &&
           cJSON_IsNumber(value->child->next);
}

/* "layout" says where an editor draws each module, and has no effect on the task. An id that no
 * module has is allowed, so that a module can be deleted in a text editor. */
static DSPError layout_check(const DSPTaskFile *file)
{
    const cJSON *layout = json_get(file->root, "layout");
    if (!cJSON_IsObject(layout))
        return expect_type(layout, cJSON_Object);
    for (const cJSON *place = layout->child; place; place = place->next)
        if (!is_position(place))
            return node_fail(place, "a position is a list of two numbers, as in [240, 0]");
    return kdspNoError;
}

/* The steps return kdspNotEnoughMemory without describing it. */
DSPError task_file_read(DSPTaskFile *file)
{
    DSPError error = parser_read(&file->source, "a task, as in {\"modules\": []}", &file->root);
    if (error)
        return error;
    error = header_read(file);
    if (!error)
        error = entries_read(file);
    if (!error)
        error = wires_read(file);
    if (!error)
        error = layout_check(file);
    if (!error)
        error = loops_delay(&file->graph);
    if (!error)
        error = order_choose(&file->graph);
    if (error == kdspNotEnoughMemory)
        return source_fail_for_memory(&file->source);
    if (error)
        task_file_blame(file, file->source.problem);
    return error;
}

void task_file_free(DSPTaskFile *file)
{
    graph_free(&file->graph);
    cJSON_Delete(file->root);
    free(file->warnings);
    free(file->folder);
    source_free(&file->source);
}

/* The index in a path that starts as "modules[2]" does, or SIZE_MAX. */
static size_t path_index(const char *path, const char *lead)
{
    return strncmp(path, lead, strlen(lead)) == 0 ? strtoul(path + strlen(lead), NULL, 10)
                                                  : SIZE_MAX;
}

void task_file_blame(const DSPTaskFile *file, Problem *problem)
{
    size_t module = path_index(problem->path, "modules[");
    size_t wire = path_index(problem->path, "wires[");
    const GraphEntry *entry = module < file->graph.modules ? &file->graph.entries[module] : NULL;
    const char *id = entry && !*entry->id ? json_text(entry->json, "id") : entry ? entry->id : NULL;
    if (id)
        snprintf(problem->module, sizeof problem->module, "%s", id);
    if (wire != SIZE_MAX)
        problem->wire = (uint32_t)wire + 1;
}
