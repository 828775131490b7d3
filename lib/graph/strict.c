/* A task file as strict JSON, with nothing left to its defaults. */
#include "module_name.h"
#include "task_file.h"

#include <json/json.h>

/* Each of these returns false if memory runs out. */

static bool member_copy(cJSON *to, const cJSON *from, const char *key)
{
    const cJSON *member = json_get(from, key);
    return !member || cJSON_AddItemToObjectCS(to, key, cJSON_Duplicate(member, true));
}

static bool module_append(cJSON *modules, const DSPTaskFile *file, const GraphEntry *entry,
                          bool with_values)
{
    cJSON *json = cJSON_CreateObject();
    char *use = module_name_resolve(entry->use, file->folder);
    bool whole = cJSON_AddItemToArray(modules, json) && use &&
                 cJSON_AddStringToObject(json, "id", entry->id) &&
                 cJSON_AddStringToObject(json, "use", use) &&
                 (!with_values || member_copy(json, entry->json, "set")) &&
                 member_copy(json, entry->json, "channels") &&
                 member_copy(json, entry->json, "rate") && member_copy(json, entry->json, "gpb_us");
    free(use);
    return whole;
}

static bool modules_add(cJSON *json, const DSPTaskFile *file, bool with_values)
{
    cJSON *modules = cJSON_AddArrayToObject(json, "modules");
    bool whole = modules;
    for (size_t i = 0; whole && i < file->graph.modules; i++)
        whole = module_append(modules, file, &file->graph.entries[i], with_values);
    return whole;
}

cJSON *task_file_make_strict(const DSPTaskFile *file, bool with_values)
{
    cJSON *json = cJSON_CreateObject();
    if (cJSON_AddNumberToObject(json, "version", 1) &&
        cJSON_AddStringToObject(json, "name", file->info.name) &&
        cJSON_AddStringToObject(json, "at", point_names[file->info.point]) &&
        cJSON_AddStringToObject(json, "on_fault", fault_action_names[file->info.on_fault]) &&
        member_copy(json, file->root, "split") && modules_add(json, file, with_values) &&
        member_copy(json, file->root, "wires") && member_copy(json, file->root, "layout"))
        return json;
    cJSON_Delete(json);
    return NULL;
}
