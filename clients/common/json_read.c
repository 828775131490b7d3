#include "json_read.h"

#include <json/parser.h>

cJSON *json_read(const char *text, const char *path, Refusal *refusal)
{
    const Source source = {
        .tell = refusal_hear, .listener = refusal, .name = (char *)path, .text = (char *)text};
    cJSON *value = NULL;
    if (parser_read(&source, "JSON", &value) == kdspNoError)
        return value;
    cJSON_Delete(value);
    return NULL;
}
