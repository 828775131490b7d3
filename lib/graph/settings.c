/* A module's "set", seen beside the parameters in its description. The host checks the values. */
#include "vertex.h"

#include <json/advice.h>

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
static bool files_resolve(const char *folder, const cJSON *parameter, const cJSON *fields,
                          cJSON *value)
{
    const char *path = cJSON_GetStringValue(value);
    if (path && *path && *path != '/' && json_is(parameter, "type", "file")) {
        char *whole = NULL;
        if (asprintf(&whole, "%s/%s", folder, path) < 0)
            return false;
        bool stored = cJSON_SetValuestring(value, whole);
        free(whole);
        return stored;
    }
    for (cJSON *child = value->child; child && fields; child = child->next) {
        const cJSON *inner = child->string ? parameter_find(fields, child->string) : NULL;
        if (!files_resolve(folder, inner, child->string ? json_get(inner, "fields") : fields,
                           child))
            return false;
    }
    return true;
}

cJSON *settings_copy(const Vertex *vertex, const char *folder)
{
    const cJSON *parameters = json_get(vertex->description, "parameters");
    cJSON *copy = cJSON_Duplicate(vertex->entry->set, true);
    if (copy && (!folder || files_resolve(folder, NULL, parameters, copy)))
        return copy;
    cJSON_Delete(copy);
    return NULL;
}

/* The parameter or the choice that was probably meant at `path`, or NULL. */
static const char *spelling_guess(const cJSON *parameters, const char *path, const cJSON *value)
{
    const cJSON *parameter = parameter_find(parameters, path);
    if (parameter && !cJSON_IsString(value))
        return NULL;
    if (parameter)
        return advice_nearest_item(value->valuestring, json_get(parameter, "choices"));
    const char *dot = strrchr(path, '.');
    if (!dot)
        return advice_nearest_item(path, parameters);
    char list[sizeof(Problem){0}.parameter];
    snprintf(list, sizeof list, "%.*s", (int)(dot - path), path);
    return advice_nearest_item(dot + 1, json_get(parameter_find(parameters, list), "fields"));
}

void settings_blame(const Vertex *vertex, Problem *problem)
{
    const GraphEntry *entry = vertex->entry;
    const cJSON *parameters = json_get(vertex->description, "parameters");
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
