/* A task file is refused with its place, or means the same once it has been made strict JSON. */
#include "target.h"

#include <graph/import/import.h>

#include <json/json.h>
#include <rtm/taskfile.h>

#define PATH "/tasks/fuzz.json"

DECLARE_WRAP(include_load);

const char *WRAP(include_load)(const char *path, size_t most, Included *included)
{
    (void)path;
    (void)most;
    (void)included;
    return "there is no such file";
}

/* NULL if it is refused. */
static char *make_strict(const void *text, size_t size)
{
    DSPTaskFile *file = NULL;
    char *json = NULL;
    if (DSPParseTaskFile(text, size, PATH, &file) != kdspNoError) {
        require(!file, "a refused file was given out");
        require(strncmp(DSPGetLastError(), PATH ":", strlen(PATH ":")) == 0, "%s",
                DSPGetLastError());
        return NULL;
    }
    require(!json_find_bad_utf8(DSPGetTaskFileText(file)), "%s", DSPGetTaskFileText(file));
    require(DSPGetTaskFileJSON(file, &json) == kdspNoError, "%s", DSPGetLastError());
    DSPDisposeTaskFile(file);
    return json;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    char *strict = make_strict(data, size);
    if (!strict)
        return 0;
    cJSON *parsed = cJSON_ParseWithOpts(strict, NULL, true);
    require(cJSON_IsObject(parsed), "%s", strict);
    char *again = make_strict(strict, strlen(strict));
    require(again, "%s in %s", DSPGetLastError(), strict);
    require(strcmp(again, strict) == 0, "%s became %s", strict, again);
    cJSON_Delete(parsed);
    free(again);
    free(strict);
    return 0;
}
