#include "query.h"

#include "allocation.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

DSPError query_call(DSPDevice *device, const char *method, const char *params, cJSON **answer)
{
    char *text = NULL;
    *answer = NULL;
    DSPError error = DSPCall(device, method, params, &text);
    if (error)
        return error;
    /* librtm has parsed it once already. */
    *answer = memory_require(cJSON_Parse(text));
    free(text);
    return kdspNoError;
}

const cJSON *member(const cJSON *object, const char *key)
{
    return cJSON_GetObjectItemCaseSensitive(object, key);
}

const char *member_text(const cJSON *object, const char *key)
{
    const char *text = cJSON_GetStringValue(member(object, key));
    return text ? text : "";
}

double member_number(const cJSON *object, const char *key)
{
    const cJSON *value = member(object, key);
    return cJSON_IsNumber(value) ? value->valuedouble : 0;
}

bool member_is_true(const cJSON *object, const char *key)
{
    return cJSON_IsTrue(member(object, key));
}

bool member_equals(const cJSON *object, const char *key, const char *text)
{
    return strcmp(member_text(object, key), text) == 0;
}

Phrase member_join(const cJSON *object, const char *key, const char *separator)
{
    Phrase phrase = {"-"};
    size_t length = 0;
    const cJSON *item = NULL;
    cJSON_ArrayForEach (item, member(object, key)) {
        snprintf(phrase.text + length, sizeof phrase.text - length, "%s%s", length ? separator : "",
                 cJSON_IsString(item) ? item->valuestring : "");
        length = strlen(phrase.text);
    }
    return phrase;
}
