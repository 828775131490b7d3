#include "blame.h"

#include "graph.h"

#include <ctype.h>

static bool text_skip(const char **text, const char *lead)
{
    bool found = strncmp(*text, lead, strlen(lead)) == 0;
    *text += found ? strlen(lead) : 0;
    return found;
}

/* What follows the first ": ". */
static const char *text_after_colon(const char *text)
{
    const char *colon = strstr(text, ": ");
    return colon ? colon + 2 : text;
}

/* For a path such as "modules[2]", moves past it and gives the index. Else -1. */
static int index_take(const char **path, const char *lead)
{
    if (!text_skip(path, lead))
        return -1;
    char *end = NULL;
    int index = (int)strtol(*path, &end, 10);
    *path = end + (*end == ']');
    return index;
}

void blame_module(Call *call, const char *id)
{
    if (*id)
        cJSON_AddStringToObject(call->error, "module", id);
}

static void blame_parameter(Call *call, DSPError error)
{
    if (error == kdspBadParameter && *DSPGetLastErrorParameter())
        cJSON_AddStringToObject(call->error, "parameter", DSPGetLastErrorParameter());
}

/* `rest` is what follows the module in the error, such as ".set.db: 99 is out of range". */
static void module_refuse(Call *call, DSPError error, const cJSON *module, const char *rest)
{
    const char *id = json_string(module, json_get(module, "id") ? "id" : "use");
    if (!text_skip(&rest, ".set.") && !text_skip(&rest, ".set: ") && !text_skip(&rest, ".use: "))
        rest += strspn(rest, ".: ");
    const char *cause = rest;
    if (!text_skip(&cause, id) || !text_skip(&cause, ": "))
        cause = rest;
    call_write_error(call, error, "%s%s%s", id, *id ? ": " : "", cause);
    blame_module(call, id);
    blame_parameter(call, error);
}

static void wire_refuse(Call *call, DSPError error, const cJSON *wires, int index, const char *rest)
{
    const cJSON *wire = cJSON_GetArrayItem(wires, index);
    const char *from = cJSON_GetStringValue(cJSON_GetArrayItem(wire, 0));
    const char *to = cJSON_GetStringValue(cJSON_GetArrayItem(wire, 1));
    call_write_error(call, error, "the wire from %.200s to %.200s: %s", from ? from : "?",
                     to ? to : "?", text_after_colon(rest));
    cJSON_AddNumberToObject(call->error, "wire", index);
}

bool blame_check_file(Call *call, DSPError error, const cJSON *file)
{
    if (!error)
        return true;
    const char *text = DSPGetLastError();
    const char *place = text;
    if (!text_skip(&place, GRAPH_FILE_NAME ":") || !isdigit((unsigned char)*place))
        return call_check(call, error);
    text = text_after_colon(place);
    int module = index_take(&text, "modules[");
    int wire = index_take(&text, "wires[");
    if (module >= 0)
        module_refuse(call, error, cJSON_GetArrayItem(json_get(file, "modules"), module), text);
    else if (wire >= 0)
        wire_refuse(call, error, json_get(file, "wires"), wire, text);
    else
        call_write_error(call, error, "%s", text);
    return false;
}

/* rtmd starts a refusal of a value with its module's id. Else only a lone module is certain. */
static char *culprit_new(const cJSON *values, const char *text)
{
    const char *first = values->child ? values->child->string : "";
    bool alone = true;
    for (const cJSON *value = values->child; value; value = value->next) {
        size_t length = strcspn(value->string, ".");
        if (strncmp(text, value->string, length) == 0 && text[length] == ':')
            return string_new("%.*s", (int)length, text);
        alone &= strncmp(first, value->string, length + 1) == 0;
    }
    return string_new("%.*s", alone ? (int)strcspn(first, ".") : 0, first);
}

bool blame_check_values(Call *call, DSPError error, const cJSON *values)
{
    if (call_check(call, error))
        return true;
    char *id = culprit_new(values, DSPGetLastError());
    if (error != kdspDaemonLost)
        blame_module(call, id);
    blame_parameter(call, error);
    free(id);
    return false;
}

/* The task has been disposed of, so only the text still names its culprit. */
void blame_fault(Call *call, const char *text)
{
    static const char lead[] = ", in module ";
    const char *place = strstr(text, lead);
    call_write_error(call, kdspModuleFailed, "%s", text);
    if (!place)
        return;
    place += strlen(lead);
    const char *detail = strstr(place, ": ");
    char *id = string_new("%.*s", (int)(detail ? (size_t)(detail - place) : strlen(place)), place);
    blame_module(call, id);
    free(id);
}
