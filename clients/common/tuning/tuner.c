#include "tuner.h"

#include <stdlib.h>
#include <string.h>

bool tuner_open(Tuner *tuner, DSPDevice *device, const char *task_name, Problem *problem)
{
    *tuner = (Tuner){.device = device,
                     .descriptions = memory_require(cJSON_CreateObject()),
                     .gathered = memory_require(cJSON_CreateObject())};
    if (!query_check(DSPFindTask(device, task_name, &tuner->task), problem))
        return false;
    cJSON *answer = NULL;
    cJSON *params = memory_require(cJSON_CreateObject());
    cJSON_AddStringToObject(params, "name", task_name);
    DSPError error = query_send(device, "task.find", params, &answer);
    tuner->handle = json_number(answer, "task", 0);
    cJSON_Delete(answer);
    return query_check(error, problem);
}

void tuner_close(Tuner *tuner)
{
    cJSON_Delete(tuner->descriptions);
    cJSON_Delete(tuner->gathered);
    *tuner = (Tuner){0};
}

/* ---- Finding a path ---- */

static void id_refuse(const Tuner *tuner, const char *id, Problem *problem)
{
    cJSON *ids = memory_require(cJSON_CreateArray());
    DSPModule *module = NULL;
    DSPModuleInfo info = {DSP_SIZED(DSPModuleInfo)};
    for (size_t i = 0;
         !DSPGetIndexedModule(tuner->task, i, &module) && !DSPGetModuleInfo(module, &info); i++)
        cJSON_AddItemToArray(ids, cJSON_CreateString(info.id));
    refuse_name(problem, "module", id, ids);
    cJSON_Delete(ids);
}

const cJSON *tuner_describe(Tuner *tuner, const char *id, Problem *problem)
{
    const cJSON *known = json_get(tuner->descriptions, id);
    if (known)
        return known;
    cJSON *found = NULL;
    cJSON *description = NULL;
    cJSON *params = memory_require(cJSON_CreateObject());
    cJSON_AddNumberToObject(params, "task", tuner->handle);
    cJSON_AddStringToObject(params, "id", id);
    DSPError error = query_send(tuner->device, "module.find", params, &found);
    if (!error)
        error = query_send(tuner->device, "module.describe", found, &description);
    if (error == kdspNotFound)
        id_refuse(tuner, id, problem);
    else if (query_check(error, problem))
        cJSON_AddItemToObject(tuner->descriptions, id, description);
    return description;
}

static bool path_follow(Tuner *tuner, const char *path, Cursor *cursor, Problem *problem)
{
    char *names = string_new("%s", path);
    char *rest = names;
    const cJSON *description = tuner_describe(tuner, strsep(&rest, "."), problem);
    bool found = description;
    *cursor = cursor_of_module(description);
    while (found && rest)
        found = cursor_enter(cursor, strsep(&rest, "."), problem);
    free(names);
    return found || refusal_locate(problem, path);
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

cJSON *tuner_read(Tuner *tuner, const char *path, Problem *problem)
{
    Cursor cursor;
    char *text = NULL;
    char *plain = path ? path_new(path, strlen(path)) : NULL;
    bool read = (!plain || path_follow(tuner, plain, &cursor, problem)) &&
                query_check(DSPGetTaskParameters(tuner->task, plain, &text), problem);
    cJSON *value = read ? memory_require(json_parse(text)) : NULL;
    free(plain);
    free(text);
    return value;
}

static bool word_gather(Tuner *tuner, const char *path, const char *word, const char *origin,
                        Problem *problem)
{
    Cursor cursor;
    if (!strchr(path, '.'))
        return refuse(problem, "%.200s: name a module and its parameter, as in ID.PARAM=VALUE",
                      path);
    if (json_get(tuner->gathered, path))
        return refuse(problem, "%.200s: it is given twice", path);
    if (!path_follow(tuner, path, &cursor, problem))
        return false;
    cJSON *value = cursor_read_word(cursor, word, origin, problem);
    if (!value)
        return refusal_locate_part(problem, path);
    cJSON_AddItemToObject(tuner->gathered, path, value);
    return true;
}

bool tuner_gather(Tuner *tuner, const char *assignment, const char *origin, Problem *problem)
{
    const char *equals = strchr(assignment, '=');
    if (!equals)
        return refuse(problem, "\"%.200s\" has no value; write ID.PARAM=VALUE, as one word",
                      assignment);
    char *path = path_new(assignment, (size_t)(equals - assignment));
    bool gathered = word_gather(tuner, path, equals + 1, origin, problem);
    free(path);
    return gathered;
}

void tuner_gather_value(Tuner *tuner, const char *id, const char *name, const cJSON *value)
{
    char *path = string_new("%s.%s", id, name);
    cJSON_AddItemToObject(tuner->gathered, path, memory_require(cJSON_Duplicate(value, true)));
    free(path);
}

bool tuner_apply(Tuner *tuner, Problem *problem)
{
    if (!tuner->gathered->child)
        return true;
    char *values = memory_require(json_print_and_delete(tuner->gathered));
    DSPError error = DSPSetTaskParameters(tuner->task, values);
    free(values);
    tuner->gathered = memory_require(cJSON_CreateObject());
    return query_check(error, problem);
}
