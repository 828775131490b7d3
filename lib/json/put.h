/* Adding to JSON that may be NULL, once memory has run out. Keys are not copied: give literals. */
#pragma once

#include <cJSON.h>
#include <inttypes.h>
#include <stdio.h>

/* Takes `item` over. */
static inline void put_item(cJSON *json, const char *key, cJSON *item)
{
    if (!cJSON_AddItemToObjectCS(json, key, item))
        cJSON_Delete(item);
}

/* As digits, so that a count of any size is exact and has no exponent. */
static inline void put_count(cJSON *json, const char *key, uint64_t count)
{
    char digits[24];
    snprintf(digits, sizeof digits, "%" PRIu64, count);
    put_item(json, key, cJSON_CreateRaw(digits));
}

/* NULL is null. */
static inline void put_text(cJSON *json, const char *key, const char *text)
{
    put_item(json, key, text ? cJSON_CreateString(text) : cJSON_CreateNull());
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
