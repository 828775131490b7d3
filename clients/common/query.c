#include "query.h"

#include "allocation.h"

#include <stdlib.h>
#include <unistd.h>

DSPError query_call(DSPDevice *device, const char *method, const char *params, cJSON **answer)
{
    char *text = NULL;
    *answer = NULL;
    DSPError error = DSPCall(device, method, params, &text);
    if (error)
        return error;
    /* librtm has parsed it once already. */
    *answer = memory_require(json_parse(text));
    free(text);
    return kdspNoError;
}

DSPError query_send(DSPDevice *device, const char *method, cJSON *params, cJSON **answer)
{
    char *text = memory_require(json_print_and_delete(params));
    DSPError error = query_call(device, method, text, answer);
    free(text);
    return error;
}

bool query_check(DSPError error, Problem *problem)
{
    return !error || problem_set(problem, (int)error, "%s", DSPGetLastError());
}

DSPPrivateOptions gear_imitate(const DSPDeviceInfo *device)
{
    return (DSPPrivateOptions){DSP_SIZED(DSPPrivateOptions), .rate = device->rate,
                               .frame = device->frame,       .channels = device->channels,
                               .cache = device->cache,       .no_admission = true,
                               .dsps = device->count};
}

/* ---- The catalog ---- */

/* rtmd does not know our current folder. It is left to say that a file is missing. */
static const char *name_resolve(const char *name, char path[PATH_MAX])
{
    char folder[PATH_MAX];
    if (strchr(name, '/') && realpath(name, path))
        return path;
    bool is_relative = *name != '/' && name[strcspn(name, ":/")] == '/';
    return is_relative && getcwd(folder, sizeof folder) &&
                   snprintf(path, PATH_MAX, "%s/%s", folder, name) < PATH_MAX
               ? path
               : name;
}

DSPError catalog_describe(DSPDevice *device, const char *name, cJSON **description)
{
    char path[PATH_MAX];
    cJSON *params = cJSON_CreateObject();
    cJSON_AddStringToObject(params, "use", name_resolve(name, path));
    return query_send(device, "modules.describe", params, description);
}

/* One broken module must not hide the others. */
DSPError catalog_list(DSPDevice *device, cJSON **answer)
{
    DSPError listed = query_call(device, "modules.list", NULL, answer);
    cJSON *list = json_get(*answer, "modules");
    for (cJSON *item = list ? list->child : NULL, *next = NULL; item; item = next) {
        cJSON *description = NULL;
        next = item->next;
        DSPError error = catalog_describe(device, json_string(item, "name"), &description);
        if (error == kdspDaemonLost)
            return error;
        if (error) {
            cJSON_AddStringToObject(item, "error", DSPGetLastError());
            continue;
        }
        /* A task file needs the name of the file, whatever the descriptor calls itself. */
        cJSON_ReplaceItemInObject(description, "name", cJSON_DetachItemFromObject(item, "name"));
        cJSON_ReplaceItemViaPointer(list, item, description);
    }
    return listed;
}
