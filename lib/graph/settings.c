#include "settings.h"

#include <json/advice.h>
#include <json/json.h>

#include <string.h>

/* NULL if memory ran out. */
static char *path_resolve(const DSPTaskFile *file, const char *path)
{
    char *whole = NULL;
    if (*path == '/' || !file->folder)
        return strdup(path);
    return asprintf(&whole, "%s/%s", file->folder, path) < 0 ? NULL : whole;
}

/* `path` is a name, or goes deeper, as in "bands.0.db". NULL if there is no such parameter. */
static const cJSON *parameter_find(const cJSON *parameters, const char *path)
{
    size_t length = strcspn(path, ".");
    const char *rest = path[length] ? path + length + 1 : NULL;
    const cJSON *parameter = NULL;
    cJSON_ArrayForEach (parameter, parameters) {
        const char *name = json_text(parameter, "name");
        if (!name || strlen(name) != length || strncmp(name, path, length) != 0)
            continue;
        const char *field = rest ? strchr(rest, '.') : NULL;
        return field ? parameter_find(json_get(parameter, "fields"), field + 1) : parameter;
    }
    return NULL;
}

/* Makes the file names within `value` absolute. What does not fit `parameter` is for the host to
 * refuse. False if memory ran out. */
static bool files_resolve(const DSPTaskFile *file, const cJSON *parameter, const cJSON *fields,
                          cJSON *value)
{
    const char *type = json_text(parameter, "type");
    if (cJSON_IsString(value) && *value->valuestring && type && strcmp(type, "file") == 0) {
        char *path = path_resolve(file, value->valuestring);
        bool stored = path && cJSON_SetValuestring(value, path);
        free(path);
        return stored;
    }
    for (cJSON *child = value->child; child && fields; child = child->next) {
        const cJSON *inner = child->string ? parameter_find(fields, child->string) : NULL;
        if (!files_resolve(file, inner, child->string ? json_get(inner, "fields") : fields, child))
            return false;
    }
    return true;
}

cJSON *settings_copy(const DSPTaskFile *file, const GraphEntry *entry, const cJSON *parameters)
{
    cJSON *copy = cJSON_Duplicate(entry->set, true);
    if (copy && files_resolve(file, NULL, parameters, copy))
        return copy;
    cJSON_Delete(copy);
    return NULL;
}

/* `array` holds strings, or parameters. */
static const char *array_nearest(const cJSON *array, const char *wrong)
{
    const char **names = calloc((size_t)cJSON_GetArraySize(array) + 1, sizeof *names);
    size_t count = 0;
    for (const cJSON *item = array && names ? array->child : NULL; item; item = item->next)
        names[count++] = cJSON_IsString(item) ? item->valuestring : json_text(item, "name");
    const char *nearest = names ? advice_nearest(wrong, names) : NULL;
    free(names);
    return nearest;
}

/* The parameter or the choice that was probably meant at `path`, or NULL. */
static const char *spelling_guess(const cJSON *parameters, const char *path, const cJSON *value)
{
    const cJSON *parameter = parameter_find(parameters, path);
    if (parameter && !cJSON_IsString(value))
        return NULL;
    if (parameter)
        return array_nearest(json_get(parameter, "choices"), value->valuestring);
    const char *dot = strrchr(path, '.');
    if (!dot)
        return array_nearest(parameters, path);
    char list[sizeof(Problem){0}.parameter];
    snprintf(list, sizeof list, "%.*s", (int)(dot - path), path);
    return array_nearest(json_get(parameter_find(parameters, list), "fields"), dot + 1);
}

void settings_blame(const GraphEntry *entry, const cJSON *parameters, Problem *problem)
{
    const char *unwritten = problem->parameter;
    const cJSON *value =
        entry->set ? node_follow(entry->set, problem->parameter, &unwritten) : entry->json;
    const char *guess = spelling_guess(parameters, problem->parameter, value);
    /* The path of a value that is written names its module and its parameter already. */
    if (!*unwritten) {
        memmove(problem->text, problem->text + problem->cause,
                sizeof problem->text - problem->cause);
        problem->cause = 0;
    }
    size_t length = strlen(problem->text);
    if (guess)
        snprintf(problem->text + length, sizeof problem->text - length, "; did you mean \"%s\"?",
                 guess);
    node_locate(value, problem);
}
