#include "json_read.h"

#include <json/parser.h>

cJSON *json_read(const char *text, const char *path, Refusal *refusal)
{
    Problem problem;
    const Source source = {.problem = &problem, .name = (char *)path, .text = (char *)text};
    cJSON *value = NULL;
    if (parser_read(&source, "JSON", &value) == kdspNoError)
        return value;
    refusal_write(refusal, "%s", problem.text);
    cJSON_Delete(value);
    return NULL;
}
