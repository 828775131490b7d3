#include "load.h"

#include "handle.h"
#include "last_error.h"

#include <private/json.h>

#include <string.h>

DSPError error_locate(DSPError error, const cJSON *value)
{
    if (error == kdspNoError || error == kdspDaemonLost)
        return error;
    return node_fail_at(value, node_of(value)->key_offset, error, DSPGetLastError());
}

/* rtmd says "ID: PARAMETER: cause", and the JSON path says the same as the first two. */
static const char *cause_after(const char *text, const char *parameter)
{
    char lead[sizeof(LastError){0}.parameter + 4];
    snprintf(lead, sizeof lead, ": %s: ", parameter);
    const char *found = strstr(text, lead);
    return found ? found + strlen(lead) : text;
}

static DSPError parameter_locate(const Entry *entry)
{
    LastError last = error_save();
    const char *unwritten = last.parameter;
    const cJSON *value =
        entry->set ? node_follow(entry->set, last.parameter, &unwritten) : entry->json;
    node_fail_at(value, node_of(value)->key_offset, kdspBadParameter,
                 *unwritten ? last.text : cause_after(last.text, last.parameter));
    error_set_parameter(last.parameter);
    return kdspBadParameter;
}

/* In "lv2:http://..." the slashes are no path of ours. */
static bool use_is_path(const char *use)
{
    return use[strcspn(use, ":/")] == '/';
}

static char *path_resolve(const DSPTaskFile *file, const char *path)
{
    char *whole = NULL;
    if (*path == '/')
        return strdup(path);
    return asprintf(&whole, "%s/%s", file->folder, path) < 0 ? NULL : whole;
}

static DSPError parameters_describe(Loader *loader, const char *use, const cJSON **parameters)
{
    if (!json_get(loader->descriptions, use)) {
        cJSON *params = cJSON_CreateObject();
        cJSON_AddStringToObject(params, "use", use);
        char *request = json_print_and_delete(params);
        char *answer = NULL;
        if (!request)
            return error_no_memory();
        DSPError error =
            DSPCall(HANDLE(loader->task)->device, "modules.describe", request, &answer);
        cJSON_free(request);
        if (error)
            return error;
        cJSON *description = cJSON_Parse(answer);
        free(answer);
        if (!cJSON_AddItemToObject(loader->descriptions, use, description)) {
            cJSON_Delete(description);
            return error_no_memory();
        }
    }
    *parameters = json_get(json_get(loader->descriptions, use), "parameters");
    return kdspNoError;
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

/* Makes the file names within `value` absolute. What does not fit `parameter` is for rtmd to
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

static DSPError settings_print(Loader *loader, const Entry *entry, const char *use, char **text)
{
    const cJSON *parameters = NULL;
    DSPError error = parameters_describe(loader, use, &parameters);
    if (error)
        return error;
    cJSON *copy = cJSON_Duplicate(entry->set, true);
    if (copy && files_resolve(loader->file, NULL, parameters, copy))
        *text = json_print_and_delete(copy);
    else
        cJSON_Delete(copy);
    return *text ? kdspNoError : error_no_memory();
}

DSPError loader_load(Loader *loader, const Entry *entry, DSPModuleOptions options,
                     DSPModule **module)
{
    char *use =
        use_is_path(entry->use) ? path_resolve(loader->file, entry->use) : strdup(entry->use);
    char *settings = NULL;
    if (!use)
        return error_no_memory();
    DSPError error = entry->set ? settings_print(loader, entry, use, &settings) : kdspNoError;
    options.id = entry->id;
    options.parameters = settings;
    options.gpb_us = entry->gpb_us;
    if (!error)
        error = DSPLoadModule(loader->task, use, &options, module);
    cJSON_free(settings);
    free(use);
    if (error == kdspBadParameter)
        return parameter_locate(entry);
    const cJSON *written = json_get(entry->json, "use");
    return error_locate(error, written ? written : entry->json);
}
