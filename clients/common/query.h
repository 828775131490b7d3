/* Calls of docs/reference/protocol.md whose answers are shown as they are. */
#ifndef RTM_COMMON_QUERY_H
#define RTM_COMMON_QUERY_H

#include "common/terminal/report.h"

#include <json/json.h>

/* `params` may be NULL. Free the answer with cJSON_Delete; it is NULL after an error. */
DSPError query_call(DSPDevice *device, const char *method, const char *params, cJSON **answer);

/* Prints any value on one line of stdout, as text_print_json does. */
void query_print(const cJSON *value);

typedef struct Phrase {
    char text[512];
} Phrase;

/* An array of strings as one, or "-" if it is empty. */
Phrase member_join(const cJSON *object, const char *key, const char *separator);

/* Whether a call of librtm succeeded. If not, `problem` gets its error. */
bool query_check(DSPError error, Problem *problem);

#endif
