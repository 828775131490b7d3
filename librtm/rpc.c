#include "rpc.h"

#include "last_error.h"

enum {
    PATH_SIZE = 256
};

/* Finds a NaN or an infinity inside `parent`, and writes its path after `length` bytes. */
static bool find_not_finite(const cJSON *parent, char path[PATH_SIZE], size_t length)
{
    size_t index = 0;
    for (const cJSON *item = parent->child; item; item = item->next, index++) {
        bool found = cJSON_IsNumber(item) && !isfinite(item->valuedouble);
        if (!found && !item->child)
            continue;
        const char *dot = length ? "." : "";
        if (item->string)
            snprintf(path + length, PATH_SIZE - length, "%s%s", dot, item->string);
        else
            snprintf(path + length, PATH_SIZE - length, "%s%zu", dot, index);
        if (found || find_not_finite(item, path, strlen(path)))
            return true;
    }
    return false;
}

/* Such a number would be printed as null. */
static DSPError check_numbers(const cJSON *params)
{
    char path[PATH_SIZE];
    if (!find_not_finite(params, path, 0))
        return kdspNoError;
    if (strstr(path, "values.") != path && strstr(path, "set.") != path)
        return error_set(kdspBadArgument, "%s is not a finite number", path);
    const char *parameter = strchr(path, '.') + 1;
    error_set(kdspBadParameter, "the value is not a finite number");
    problem_in_parameter(error_last(), parameter);
    return kdspBadParameter;
}

/* Takes over `params`. */
static cJSON *wrap(uint64_t id, const char *method, cJSON *params)
{
    cJSON *request = cJSON_CreateObject();
    if (cJSON_AddStringToObject(request, "jsonrpc", "2.0") &&
        cJSON_AddNumberToObject(request, "id", (double)id) &&
        cJSON_AddStringToObject(request, "method", method) &&
        cJSON_AddItemToObjectCS(request, "params", params))
        return request;
    cJSON_Delete(request);
    cJSON_Delete(params);
    return NULL;
}

DSPError rpc_print_request(uint64_t id, const char *method, cJSON *params, char **line,
                           size_t *length)
{
    DSPError error = check_numbers(params);
    if (error) {
        cJSON_Delete(params);
        return error;
    }
    *line = json_print_and_delete(wrap(id, method, params));
    if (!*line)
        return error_no_memory();
    if (json_find_bad_utf8(*line))
        return error_set(kdspBadArgument, "%s was given text that is not valid UTF-8", method);
    *length = strlen(*line) + 1;
    if (*length > PROTOCOL_MAX_REQUEST)
        return error_set(kdspLimitReached, "%s would send %zu bytes, and the limit is %d", method,
                         *length, PROTOCOL_MAX_REQUEST);
    (*line)[*length - 1] = '\n';
    return kdspNoError;
}

static void data_read(const cJSON *data, Problem *problem)
{
    const char *cause = json_text(data, "cause");
    size_t length = strlen(problem->text);
    problem->cause = cause && strlen(cause) <= length ? length - strlen(cause) : 0;
    json_copy_text(data, "module", problem->module, sizeof problem->module);
    json_copy_text(data, "parameter", problem->parameter, sizeof problem->parameter);
    json_copy_text(data, "place", problem->path, sizeof problem->path);
    problem->wire = json_get(data, "wire") ? json_u32(data, "wire") + 1 : 0;
    problem->is_in_text = json_get(data, "offset");
    problem->offset = json_count(data, "offset");
}

static DSPError report_error(const cJSON *error)
{
    double code = json_number(error, "code", 0);
    DSPError ours = kdspProtocolError;
    if (code >= 1 && code <= INT_MAX)
        ours = (DSPError)code;
    else if (code == RPC_INVALID_PARAMS)
        ours = kdspBadArgument;

    const char *text = json_text(error, "message");
    error_set(ours, "%s", text ? text : DSPErrorString(ours));
    data_read(json_get(error, "data"), error_last());
    return ours;
}

DSPError rpc_take_result(cJSON *reply, uint64_t id, cJSON **result)
{
    /* The id of an error is null if rtmd could not read the request. */
    if (json_get(reply, "error"))
        return report_error(json_get(reply, "error"));
    if (json_count(reply, "id") != id || !json_get(reply, "result"))
        return error_set(kdspProtocolError, "rtmd sent a line that does not answer the request");
    *result = cJSON_DetachItemFromObjectCaseSensitive(reply, "result");
    return kdspNoError;
}

DSPError rpc_check_greeting(const cJSON *line)
{
    if (json_get(line, "error"))
        return report_error(json_get(line, "error"));
    if (!json_is(line, "method", "greeting"))
        return error_set(kdspProtocolError, "the program on the socket is not rtmd");
    double version = json_number(json_get(line, "params"), "protocol", 0);
    if (version != PROTOCOL_VERSION)
        return error_set(kdspProtocolError,
                         "rtmd speaks protocol %g and librtm speaks %d: use both from one release",
                         version, PROTOCOL_VERSION);
    return kdspNoError;
}
