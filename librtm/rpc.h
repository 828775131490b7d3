/* The JSON-RPC envelope, with no I/O. */
#pragma once

#include <json/json.h>

/* Takes over `params`, and refuses what JSON cannot carry. The line ends with a newline and no
 * terminator. Free it with free, even on failure. */
DSPError rpc_print_request(uint64_t id, const char *method, cJSON *params, char **line,
                           size_t *length);

/* Detaches the result from the reply to request `id`, or makes its error the last error. */
DSPError rpc_take_result(cJSON *reply, uint64_t id, cJSON **result);

/* Passes a greeting in our version of the protocol. */
DSPError rpc_check_greeting(const cJSON *line);

/* The "reason" of a result or a message. One that is not known must not read as "not stopped". */
static inline DSPStopReason rpc_stop_reason(const cJSON *object)
{
    return json_text(object, "reason")
               ? json_choice(object, "reason", stop_reason_names, kdspStopUnknown)
               : kdspNotStopped;
}
