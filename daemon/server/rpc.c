#include "rpc.h"

#define ERROR_NAME(SYMBOL, NUMBER, TEXT) [NUMBER] = #SYMBOL,
static const char *const error_names[] = {DSP_ERRORS(ERROR_NAME)};

/* Refuses what would cost too much to parse. */
static bool survey(const char *line, Problem *problem)
{
    int depth = 0;
    size_t values = 0;
    bool quoted = false;
    for (const char *at = line; *at; at++) {
        if (quoted && *at == '\\' && at[1]) {
            at++;
            continue;
        }
        quoted ^= *at == '"';
        if (quoted)
            continue;
        bool opens = *at == '[' || *at == '{';
        depth += opens - (*at == ']' || *at == '}');
        values += opens || *at == ',';
        if (depth > PROTOCOL_MAX_NESTING || values > PROTOCOL_MAX_VALUES)
            return problem_set(problem, kdspLimitReached,
                               "a request can nest %d deep and hold %d values at most",
                               PROTOCOL_MAX_NESTING, PROTOCOL_MAX_VALUES);
    }
    return true;
}

static bool read_call(RpcCall *call, Problem *problem)
{
    if (!cJSON_IsObject(call->message))
        return problem_set(problem, RPC_INVALID_REQUEST, "a request must be one JSON object");
    const cJSON *id = json_get(call->message, "id");
    if (id && !cJSON_IsNumber(id) && !cJSON_IsString(id) && !cJSON_IsNull(id))
        return problem_set(problem, RPC_INVALID_REQUEST, "\"id\" must be a number or a string");
    call->id = id;
    call->method = json_text(call->message, "method");
    call->params = json_get(call->message, "params");
    if (!json_is(call->message, "jsonrpc", "2.0") || !call->method)
        return problem_set(problem, RPC_INVALID_REQUEST,
                           "a request needs \"jsonrpc\": \"2.0\" and a \"method\"");
    if (!members_check_keys(call->message, " jsonrpc id method params ", problem)) {
        problem->code = RPC_INVALID_REQUEST;
        return problem_locate(problem, "the request");
    }
    return !call->params || cJSON_IsObject(call->params) ||
           problem_set(problem, RPC_INVALID_PARAMS, "\"params\" must be an object");
}

bool rpc_parse(char *line, size_t length, RpcCall *call, Problem *problem)
{
    line[length] = '\0';
    if (!survey(line, problem))
        return false;
    JsonFault fault;
    call->message = json_parse_checked(line, length, &fault);
    if (!call->message && !fault.detail)
        return problem_no_memory(problem);
    if (!call->message)
        return problem_set(problem, RPC_PARSE_ERROR, "the request is not valid JSON at byte %zu%s",
                           fault.offset + 1, fault.detail);
    return read_call(call, problem);
}

/* Takes `body` over. */
static cJSON *wrap(const char *key, cJSON *label, const char *body_key, cJSON *body)
{
    cJSON *message = cJSON_CreateObject();
    if (!cJSON_AddStringToObject(message, "jsonrpc", "2.0") || !label || !body) {
        cJSON_Delete(message);
        cJSON_Delete(label);
        cJSON_Delete(body);
        return NULL;
    }
    cJSON_AddItemToObjectCS(message, key, label);
    cJSON_AddItemToObjectCS(message, body_key, body);
    return message;
}

static cJSON *copy_id(const cJSON *id)
{
    return id ? cJSON_Duplicate(id, false) : cJSON_CreateNull();
}

cJSON *rpc_result(const cJSON *id, cJSON **result)
{
    cJSON *body = *result;
    *result = NULL;
    return wrap("id", copy_id(id), "result", body);
}

cJSON *rpc_error(const cJSON *id, const Problem *problem)
{
    cJSON *error = cJSON_CreateObject();
    cJSON_AddNumberToObject(error, "code", problem->code);
    cJSON_AddStringToObject(error, "message", problem->text);
    cJSON *data = problem->code > 0 ? cJSON_AddObjectToObject(error, "data") : NULL;
    if (data)
        cJSON_AddStringToObject(data, "name", error_names[problem->code]);
    cJSON_AddStringToObject(data, "cause", problem->text + problem->cause);
    if (*problem->module)
        cJSON_AddStringToObject(data, "module", problem->module);
    if (problem->wire)
        cJSON_AddNumberToObject(data, "wire", problem->wire - 1);
    if (problem->is_in_text) {
        cJSON_AddNumberToObject(data, "offset", (double)problem->offset);
        cJSON_AddStringToObject(data, "place", problem->path);
    }
    if (*problem->parameter)
        cJSON_AddStringToObject(data, "parameter", problem->parameter);
    if (problem->code == kdspNotEnoughGPB) {
        cJSON_AddNumberToObject(data, "needed_ns", (double)problem->needed_ns);
        cJSON_AddNumberToObject(data, "free_ns", (double)problem->free_ns);
    }
    return wrap("id", copy_id(id), "error", error);
}

cJSON *rpc_notification(const char *method, cJSON **params)
{
    *params = cJSON_CreateObject();
    cJSON *message = wrap("method", cJSON_CreateString(method), "params", *params);
    *params = message ? *params : NULL;
    return message;
}

char *rpc_print(cJSON *message, size_t *length)
{
    char *line = json_print_and_delete(message);
    if (!line)
        return NULL;
    /* Text from a module, from a file's name, or that was cut short, can be anything. */
    json_mend_utf8(line);
    *length = strlen(line) + 1;
    line[*length - 1] = '\n';
    return line;
}
