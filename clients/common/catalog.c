#include "catalog.h"

#include "query.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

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
    const char *use = name_resolve(name, path);
    cJSON *params = cJSON_CreateObject();
    cJSON_AddStringToObject(params, "use", use);
    char *text = json_print_and_delete(params);
    DSPError error = query_call(device, "modules.describe", text, description);
    free(text);
    return error;
}

/* Puts each item's description in its place. One broken module must not hide the others. */
static DSPError list_describe(DSPDevice *device, cJSON *list)
{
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
    return kdspNoError;
}

DSPError catalog_list(DSPDevice *device, cJSON **answer)
{
    DSPError error = query_call(device, "modules.list", NULL, answer);
    return error ? error : list_describe(device, json_get(*answer, "modules"));
}
