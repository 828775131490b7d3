#include "call.h"

#include "common/text_file.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

Call *call_new(size_t size)
{
    Call *call = memory_require(malloc(sizeof *call));
    *call = (Call){.size = size, .result = memory_require(cJSON_CreateObject())};
    return call;
}

void call_free(Call *call)
{
    cJSON_Delete(call->request);
    cJSON_Delete(call->result);
    cJSON_Delete(call->error);
    free(call);
}

bool call_read(Call *call, const char *text)
{
    Problem problem;
    if (strlen(text) != call->size)
        return call_refuse(call, kdspProtocolError, "a call may hold no NUL byte");
    call->request = text_parse_json(text, NULL, &problem);
    if (!call->request)
        return call_pass_on(call, &problem, kdspProtocolError);
    const cJSON *id = json_get(call->request, "id");
    call->id = cJSON_IsNumber(id) ? id : NULL;
    call->params = json_get(call->request, "params");
    if (call->id && *json_string(call->request, "method") && cJSON_IsObject(call->params))
        return true;
    return call_refuse(call, kdspProtocolError,
                       "a call must be {\"id\": NUMBER, \"method\": NAME, \"params\": {...}}");
}

const char *call_text(const Call *call, const char *name)
{
    return json_string(call->params, name);
}

void call_give(Call *call, const char *key, cJSON *value)
{
    memory_require(value);
    if (key) {
        cJSON_AddItemToObjectCS(call->result, key, value);
        return;
    }
    cJSON_Delete(call->result);
    call->result = value;
}

void call_write_error(Call *call, DSPError error, const char *format, ...)
{
    char message[4096];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    cJSON_Delete(call->error);
    call->error = memory_require(cJSON_CreateObject());
    cJSON_AddStringToObject(call->error, "name", DSPErrorName(error));
    cJSON_AddStringToObject(call->error, "message", message);
}

bool call_check(Call *call, DSPError error)
{
    return !error || call_refuse(call, error, "%s", DSPGetLastError());
}

bool call_pass_on(Call *call, const Problem *problem, DSPError error)
{
    return call_refuse(call, problem->code == kdspBadParameter ? error : (DSPError)problem->code,
                       "%s", problem->text);
}
