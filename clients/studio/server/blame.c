#include "blame.h"

void blame_module(Call *call, const char *id)
{
    if (*id)
        cJSON_AddStringToObject(call->error, "module", id);
}

static void blame_last_error(Call *call)
{
    blame_module(call, DSPGetLastErrorModule());
    if (*DSPGetLastErrorParameter())
        cJSON_AddStringToObject(call->error, "parameter", DSPGetLastErrorParameter());
}

/* `path` is as "modules[2].channels". */
static void module_refuse(Call *call, DSPError error, const char *path)
{
    const char *key = strchr(path, '.');
    const char *part = DSPGetLastErrorParameter();
    if (!*part && key && strcmp(key, ".use") != 0)
        part = key + 1;
    call_write_error(call, error, "%s: %s%s%s", DSPGetLastErrorModule(), part, *part ? ": " : "",
                     DSPGetLastErrorCause());
    blame_last_error(call);
}

static void wire_refuse(Call *call, DSPError error, const cJSON *wires, int index)
{
    const cJSON *wire = cJSON_GetArrayItem(wires, index);
    const char *from = cJSON_GetStringValue(cJSON_GetArrayItem(wire, 0));
    const char *to = cJSON_GetStringValue(cJSON_GetArrayItem(wire, 1));
    call_write_error(call, error, "the wire from %.200s to %.200s: %s", from ? from : "?",
                     to ? to : "?", DSPGetLastErrorCause());
    cJSON_AddNumberToObject(call->error, "wire", index);
}

bool blame_check_file(Call *call, DSPError error, const cJSON *file)
{
    const char *path = DSPGetLastErrorPath();
    if (!error || !path)
        return blame_check(call, error);
    if (DSPGetLastErrorWire() >= 0)
        wire_refuse(call, error, json_get(file, "wires"), DSPGetLastErrorWire());
    else if (*DSPGetLastErrorModule())
        module_refuse(call, error, path);
    else
        call_write_error(call, error, "%s%s%s", path, *path ? ": " : "", DSPGetLastErrorCause());
    return false;
}

bool blame_check(Call *call, DSPError error)
{
    if (!call_check(call, error))
        blame_last_error(call);
    return !error;
}

void blame_fault(Call *call, const DSPMessage *message)
{
    cJSON *json = json_parse(message->json);
    call_write_error(call, kdspModuleFailed, "%s", message->text);
    blame_module(call, json_string(json, "culprit"));
    cJSON_Delete(json);
}
