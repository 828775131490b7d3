#include "query.h"

#include "allocation.h"
#include "common/terminal/text.h"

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
    *answer = memory_require(json_parse(text));
    free(text);
    return kdspNoError;
}

Phrase member_join(const cJSON *object, const char *key, const char *separator)
{
    Phrase phrase = {"-"};
    size_t length = 0;
    const cJSON *item = NULL;
    cJSON_ArrayForEach (item, json_get(object, key)) {
        snprintf(phrase.text + length, sizeof phrase.text - length, "%s%s", length ? separator : "",
                 cJSON_IsString(item) ? item->valuestring : "");
        length = strlen(phrase.text);
    }
    return phrase;
}

void query_print(const cJSON *value)
{
    char *json = memory_require(json_print(value));
    text_print_json(json);
    free(json);
}

bool query_check(DSPError error, Problem *problem)
{
    return !error || problem_set(problem, (int)error, "%s", DSPGetLastError());
}
