/* Adding to JSON that may be NULL, once memory has run out. */
#ifndef RTM_DAEMON_PUT_H
#define RTM_DAEMON_PUT_H

#include <cJSON.h>
#include <stdint.h>

static inline void put_count(cJSON *json, const char *key, uint64_t count)
{
    cJSON_AddNumberToObject(json, key, (double)count);
}

/* NULL is null. */
static inline void put_text(cJSON *json, const char *key, const char *text)
{
    if (text)
        cJSON_AddStringToObject(json, key, text);
    else
        cJSON_AddNullToObject(json, key);
}

static inline cJSON *append_object(cJSON *array)
{
    cJSON *object = array ? cJSON_CreateObject() : NULL;
    cJSON_AddItemToArray(array, object);
    return object;
}

static inline void append_text(cJSON *array, const char *text)
{
    if (array)
        cJSON_AddItemToArray(array, cJSON_CreateString(text));
}

#endif
