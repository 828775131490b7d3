/* JSON-RPC 2.0: reading a call, and making answers. */
#pragma once

#include <wire/problem.h>

#include <json/members.h>
#include <wire/protocol.h>

typedef struct RpcCall {
    cJSON *message; /* owns the rest; to be deleted even on failure */
    const cJSON *id, *params;
    const char *method;
} RpcCall;

/* Overwrites the byte after the line. */
bool rpc_parse(char *line, size_t length, RpcCall *call, Problem *problem);

/* Each gives NULL if memory runs out. rpc_result takes `*result` over. */
cJSON *rpc_result(const cJSON *id, cJSON **result);
cJSON *rpc_error(const cJSON *id, const Problem *problem);
cJSON *rpc_notification(const char *method, cJSON **params);

/* Deletes the message, and gives its line, with the newline, in valid UTF-8. */
char *rpc_print(cJSON *message, size_t *length);
