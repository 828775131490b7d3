#include "panel.h"

#include "json_write.h"
#include "query.h"
#include "spelling.h"

#include <stdlib.h>
#include <string.h>

/* Takes `params` over. */
static DSPError panel_call(const Panel *panel, const char *method, cJSON *params, cJSON **answer)
{
    char *text = json_write_line(params);
    DSPError error = query_call(panel->device, method, text, answer);
    free(text);
    cJSON_Delete(params);
    return error;
}

bool panel_open(Panel *panel, DSPDevice *device, const char *task_name, Refusal *refusal)
{
    *panel = (Panel){.device = device,
                     .descriptions = memory_require(cJSON_CreateObject()),
                     .gathered = memory_require(cJSON_CreateObject())};
    if (!refusal_check_call(refusal, DSPFindTask(device, task_name, &panel->task)))
        return false;
    cJSON *answer = NULL;
    cJSON *params = memory_require(cJSON_CreateObject());
    cJSON_AddStringToObject(params, "name", task_name);
    DSPError error = panel_call(panel, "task.find", params, &answer);
    panel->handle = member_number(answer, "task");
    cJSON_Delete(answer);
    return refusal_check_call(refusal, error);
}

void panel_close(Panel *panel)
{
    cJSON_Delete(panel->descriptions);
    cJSON_Delete(panel->gathered);
    *panel = (Panel){0};
}

/* ---- Finding a path ---- */

static void id_refuse(const Panel *panel, const char *id, Refusal *refusal)
{
    cJSON *ids = memory_require(cJSON_CreateArray());
    DSPModule *module = NULL;
    DSPModuleInfo info = {DSP_SIZED(DSPModuleInfo)};
    for (size_t i = 0;
         !DSPGetIndexedModule(panel->task, i, &module) && !DSPGetModuleInfo(module, &info); i++)
        cJSON_AddItemToArray(ids, cJSON_CreateString(info.id));
    spelling_refuse(refusal, "module", id, ids);
    cJSON_Delete(ids);
}

const cJSON *panel_describe(Panel *panel, const char *id, Refusal *refusal)
{
    const cJSON *known = member(panel->descriptions, id);
    if (known)
        return known;
    cJSON *found = NULL;
    cJSON *description = NULL;
    cJSON *params = memory_require(cJSON_CreateObject());
    cJSON_AddNumberToObject(params, "task", panel->handle);
    cJSON_AddStringToObject(params, "id", id);
    DSPError error = panel_call(panel, "module.find", params, &found);
    if (!error)
        error = panel_call(panel, "module.describe", found, &description);
    if (error == kdspNotFound)
        id_refuse(panel, id, refusal);
    else if (refusal_check_call(refusal, error))
        cJSON_AddItemToObject(panel->descriptions, id, description);
    return description;
}

static bool path_follow(Panel *panel, const char *path, Slot *slot, Refusal *refusal)
{
    char *names = string_new("%s", path);
    char *rest = names;
    const cJSON *description = panel_describe(panel, strsep(&rest, "."), refusal);
    bool found = description;
    *slot = slot_of_module(description);
    while (found && rest)
        found = slot_enter(slot, strsep(&rest, "."), refusal);
    free(names);
    return found || refusal_locate(refusal, path);
}

/* Errors in task files spell a path as bands[0].db, so that is taken too. */
static char *path_new(const char *text, size_t length)
{
    char *path = memory_require(calloc(length + 1, 1));
    for (size_t from = 0, to = 0; from < length; from++)
        if (text[from] != ']')
            path[to++] = (char)(text[from] == '[' ? '.' : text[from]);
    return path;
}

/* ---- Reading and setting ---- */

cJSON *panel_read(Panel *panel, const char *path, Refusal *refusal)
{
    Slot slot;
    char *text = NULL;
    char *plain = path ? path_new(path, strlen(path)) : NULL;
    bool read = (!plain || path_follow(panel, plain, &slot, refusal)) &&
                refusal_check_call(refusal, DSPGetTaskParameters(panel->task, plain, &text));
    cJSON *value = read ? memory_require(cJSON_Parse(text)) : NULL;
    free(plain);
    free(text);
    return value;
}

static bool word_gather(Panel *panel, const char *path, const char *word, const char *origin,
                        Refusal *refusal)
{
    Slot slot;
    if (!strchr(path, '.'))
        return refuse(refusal, "%.200s: name a module and its parameter, as in ID.PARAM=VALUE",
                      path);
    if (member(panel->gathered, path))
        return refuse(refusal, "%.200s: it is given twice", path);
    if (!path_follow(panel, path, &slot, refusal))
        return false;
    cJSON *value = slot_read_word(slot, word, origin, refusal);
    if (!value)
        return refusal_locate(refusal, path);
    cJSON_AddItemToObject(panel->gathered, path, value);
    return true;
}

bool panel_gather(Panel *panel, const char *assignment, const char *origin, Refusal *refusal)
{
    const char *equals = strchr(assignment, '=');
    if (!equals)
        return refuse(refusal, "\"%.200s\" has no value; write ID.PARAM=VALUE, as one word",
                      assignment);
    char *path = path_new(assignment, (size_t)(equals - assignment));
    bool gathered = word_gather(panel, path, equals + 1, origin, refusal);
    free(path);
    return gathered;
}

void panel_gather_value(Panel *panel, const char *id, const char *name, const cJSON *value)
{
    char *path = string_new("%s.%s", id, name);
    cJSON_AddItemToObject(panel->gathered, path, memory_require(cJSON_Duplicate(value, true)));
    free(path);
}

bool panel_apply(Panel *panel, Refusal *refusal)
{
    if (!panel->gathered->child)
        return true;
    char *values = json_write_line(panel->gathered);
    DSPError error = DSPSetTaskParameters(panel->task, values);
    free(values);
    cJSON_Delete(panel->gathered);
    panel->gathered = memory_require(cJSON_CreateObject());
    return refusal_check_call(refusal, error);
}
