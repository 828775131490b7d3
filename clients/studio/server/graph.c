#include "graph.h"

#include "blame.h"
#include "common/catalog.h"
#include "settings.h"

DSPTaskFile *graph_parse(Call *call)
{
    const cJSON *json = json_get(call->params, "file");
    DSPTaskFile *file = NULL;
    cJSON *nameless = memory_require(cJSON_Duplicate(json, true));
    if (*json_string(json, "name"))
        cJSON_DeleteItemFromObjectCaseSensitive(nameless, "name");
    char *text = memory_require(json_print(nameless));
    cJSON_Delete(nameless);
    blame_check_file(call, DSPParseTaskFile(text, strlen(text), GRAPH_FILE_NAME, &file), json);
    free(text);
    return file;
}

static const cJSON *description_find(cJSON *known, DSPDevice *device, const cJSON *module)
{
    const char *use = json_string(module, "use");
    cJSON *description = NULL;
    if (!json_get(known, use) && !catalog_describe(device, use, &description))
        cJSON_AddItemToObject(known, use, description);
    return json_get(known, use);
}

/* ---- Wires ---- */

/* `side` is "input" or "output", which the kinds of FIFO sections also start with. */
static bool module_lacks(const cJSON *description, const char *side)
{
    const cJSON *section = NULL;
    cJSON_ArrayForEach (section, json_get(description, "sections"))
        if (strncmp(json_string(section, "kind"), side, strlen(side)) == 0)
            return false;
    return description;
}

static void wire_add(cJSON *wires, const char *from, const char *to)
{
    cJSON_AddItemToArray(wires, cJSON_CreateStringArray((const char *[]){from, to}, 2));
}

/* A chain may start with a generator, and end with a module that only listens. */
static cJSON *chain_wires_new(const cJSON *modules, const cJSON *descriptions)
{
    cJSON *wires = memory_require(cJSON_CreateArray());
    const cJSON *description = NULL;
    const char *from = "in";
    for (const cJSON *module = modules->child; module; module = module->next) {
        description = json_get(descriptions, json_string(module, "use"));
        if (module != modules->child || !module_lacks(description, "input"))
            wire_add(wires, from, json_string(module, "id"));
        from = json_string(module, "id");
    }
    if (!module_lacks(description, "output"))
        wire_add(wires, from, "out");
    return wires;
}

bool graph_complete(cJSON *file, DSPDevice *device)
{
    const cJSON *modules = json_get(file, "modules");
    const cJSON *module = NULL;
    bool editable = true;
    cJSON *descriptions = memory_require(cJSON_CreateObject());
    cJSON_ArrayForEach (module, modules) {
        const cJSON *description = description_find(descriptions, device, module);
        cJSON *set = json_get(module, "set");
        if (description && cJSON_IsObject(set))
            editable &= settings_spell_out(set, description);
    }
    if (modules && !json_get(file, "wires"))
        cJSON_AddItemToObjectCS(file, "wires", chain_wires_new(modules, descriptions));
    cJSON_Delete(descriptions);
    return editable;
}

/* ---- Costs ---- */

cJSON *graph_estimate_modules(DSPTask *task)
{
    cJSON *modules = memory_require(cJSON_CreateArray());
    DSPModule *module = NULL;
    DSPModuleInfo info = {DSP_SIZED(DSPModuleInfo)};
    for (size_t i = 0; !DSPGetIndexedModule(task, i, &module) && !DSPGetModuleInfo(module, &info);
         i++) {
        cJSON *item = memory_require(cJSON_CreateObject());
        cJSON_AddStringToObject(item, "id", info.id);
        cJSON_AddNumberToObject(item, "estimate_ns", (double)info.cost.estimate_ns);
        cJSON_AddNumberToObject(item, "channels", info.channels);
        cJSON_AddItemToArray(modules, item);
    }
    return modules;
}
