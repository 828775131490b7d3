/* Calls of docs/reference/protocol.md, and librtm's errors as data. */
#ifndef RTM_COMMON_QUERY_H
#define RTM_COMMON_QUERY_H

#include <json/json.h>
#include <rtm/rtm.h>
#include <wire/problem.h>

/* `params` may be NULL. Free the answer with cJSON_Delete; it is NULL after an error. */
DSPError query_call(DSPDevice *device, const char *method, const char *params, cJSON **answer);

/* Whether a call of librtm succeeded. If not, `problem` gets its error. */
bool query_check(DSPError error, Problem *problem);

#endif
