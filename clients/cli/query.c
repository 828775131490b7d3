#include "query.h"

#include "text.h"

#include <stdlib.h>
#include <string.h>

DSPError query_call(DSPDevice *device, const char *method, const char *params, cJSON **answer)
{
    char *text = NULL;
    *answer = NULL;
    DSPError error = DSPCall(device, method, params, &text);
    if (error)
        return error;
    *answer = cJSON_Parse(text);
    free(text);
    /* librtm has parsed it once already. */
    if (!*answer)
        exit(report_error(STATUS_FAILED, "out of memory"));
    return kdspNoError;
}

Status query_print(const cJSON *value)
{
    char *text = cJSON_PrintUnformatted(value);
    if (!text)
        return report_error(STATUS_FAILED, "out of memory");
    text_print_json(text);
    cJSON_free(text);
    return STATUS_DONE;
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
