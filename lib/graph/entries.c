/* The "modules" list. */
#include "task_file.h"

#include <json/members.h>

#include <string.h>

enum {
    MAX_ENTRIES = 4096,
    MAX_GPB_US = 1000000,
    MAX_RATE = 50000000,
    NUMBER_ROOM = 12, /* in a default id */
};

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

DSPError entries_read(DSPTaskFile *file)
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
