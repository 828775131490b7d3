/* Calls of docs/reference/protocol.md whose answers are shown as they are, and their members. */
#ifndef RTM_COMMON_QUERY_H
#define RTM_COMMON_QUERY_H

#include "common/terminal/report.h"

#include <cJSON.h>

/* `params` may be NULL. Free the answer with cJSON_Delete; it is NULL after an error. */
DSPError query_call(DSPDevice *device, const char *method, const char *params, cJSON **answer);

/* A member that is missing reads as NULL, "", 0 or false. */
const cJSON *member(const cJSON *object, const char *key);
const char *member_text(const cJSON *object, const char *key);
double member_number(const cJSON *object, const char *key);
bool member_is_true(const cJSON *object, const char *key);
bool member_equals(const cJSON *object, const char *key, const char *text);

typedef struct Phrase {
    char text[512];
} Phrase;

/* An array of strings as one, or "-" if it is empty. */
Phrase member_join(const cJSON *object, const char *key, const char *separator);

#endif
