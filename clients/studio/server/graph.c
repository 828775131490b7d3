#include "graph.h"

#include "blame.h"
#include "common/tuning/cursor.h"

#include <json/put.h>
#include <sys/param.h>

/* ---- A module's "set", in the one spelling that the page reads ---- */

/* SIZE_MAX if it is no index. */
static size_t index_read(const char *name)
{
    return *name && !name[strspn(name, "0123456789")] ? strtoul(name, NULL, 10) : SIZE_MAX;
}

/* As in rtmd, the item just past the end is appended. */
static bool item_put(cJSON *list, size_t index, const cJSON *value)
{
    size_t count = (size_t)cJSON_GetArraySize(list);
    if (index > count)
        return false;
    cJSON *copy = memory_require(cJSON_Duplicate(value, true));
    return index == count ? cJSON_AddItemToArray(list, copy)
                          : cJSON_ReplaceItemInArray(list, (int)index, copy);
}

static bool member_put(cJSON *record, const char *key, const cJSON *value)
{
    cJSON_DeleteItemFromObjectCaseSensitive(record, key);
    return cJSON_AddItemToObject(record, key, memory_require(cJSON_Duplicate(value, true)));
}

/* Puts a copy of `value` at `path`, which it cuts up. False if there is no such place. */
static bool value_put(cJSON *whole, Cursor cursor, char *path, const cJSON *value)
{
    Problem unheard;
    bool is_list = cursor.kind == CURSOR_LIST;
    const char *name = strsep(&path, ".");
    if (!(is_list ? cJSON_IsArray(whole) : cJSON_IsObject(whole)) ||
        !cursor_enter(&cursor, name, &unheard))
        return false;
    if (!path)
        return is_list ? item_put(whole, index_read(name), value) : member_put(whole, name, value);
    cJSON *part = is_list ? cJSON_GetArrayItem(whole, (int)MIN(index_read(name), INT_MAX))
                          : json_get(whole, name);
    if (!part && cursor.kind == CURSOR_LIST)
        part = cJSON_AddArrayToObject(whole, name);
    return value_put(part, cursor, path, value);
}

/* In the order written, since a later value overrides an earlier one. */
static void paths_fold(cJSON *set, Cursor cursor)
{
    cJSON *first = set->child;
    set->child = NULL;
    for (const cJSON *value = first; value; value = value->next) {
        char *path = string_new("%s", value->string);
        if (!value_put(set, cursor, path, value))
            member_put(set, value->string, value);
        free(path);
    }
    cJSON_Delete(first);
}

static void file_resolve(cJSON *value)
{
    const char *name = cJSON_GetStringValue(value);
    char *folder = name && *name && *name != '/' ? getcwd(NULL, 0) : NULL;
    if (!folder)
        return;
    char *path = string_new("%s/%s", folder, name);
    memory_require(cJSON_SetValuestring(value, path));
    free(path);
    free(folder);
}

static bool value_spell_out(cJSON *value, Cursor cursor)
{
    static const int types[] = {
        [CURSOR_NUMBER] = cJSON_Number, [CURSOR_BOOLEAN] = cJSON_True | cJSON_False,
        [CURSOR_CHOICE] = cJSON_String, [CURSOR_TEXT] = cJSON_String,
        [CURSOR_FILE] = cJSON_String,   [CURSOR_LIST] = cJSON_Array,
        [CURSOR_RECORD] = cJSON_Object,
    };
    Problem unheard;
    if (cursor.kind == CURSOR_FILE)
        file_resolve(value);
    if (cursor.kind == CURSOR_BOOLEAN && cJSON_IsNumber(value) &&
        (value->valuedouble == 0 || value->valuedouble == 1))
        value->type = value->valuedouble == 1 ? cJSON_True : cJSON_False;
    bool fits = value->type & types[cursor.kind];
    for (cJSON *child = value->child; fits && child; child = child->next) {
        Cursor inner = cursor;
        fits = cursor_enter(&inner, cursor.kind == CURSOR_LIST ? "0" : child->string, &unheard) &&
               value_spell_out(child, inner);
    }
    return fits;
}

/* Moves a value given by a path, such as "bands.0.db", into its list, turns 0 and 1 into booleans,
 * and makes the names of files absolute. False if a value has no parameter, or is not of its type.
 */
static bool settings_spell_out(cJSON *set, const cJSON *description)
{
    paths_fold(set, cursor_of_module(description));
    return value_spell_out(set, cursor_of_module(description));
}

/* ---- Files ---- */

DSPTaskFile *graph_parse(Call *call)
{
    const cJSON *json = json_get(call->params, "file");
    DSPTaskFile *file = NULL;
    cJSON *nameless = memory_require(cJSON_Duplicate(json, true));
    if (*json_string(json, "name"))
        cJSON_DeleteItemFromObjectCaseSensitive(nameless, "name");
    char *text = memory_require(json_print_and_delete(nameless));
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
        cJSON *item = memory_require(append_object(modules));
        cJSON_AddStringToObject(item, "id", info.id);
        cJSON_AddNumberToObject(item, "estimate_ns", (double)info.cost.estimate_ns);
        cJSON_AddNumberToObject(item, "channels", info.channels);
    }
    return modules;
}
