#include "hearing.h"

#include "target.h"

#include <json/json.h>

static void check_answer(const cJSON *answer, const char *line)
{
    const cJSON *error = json_get(answer, "error");
    const char *message = json_text(error, "message");
    require(json_get(answer, "id"), "%s", line);
    require(error ? !json_get(answer, "result") : cJSON_IsObject(json_get(answer, "result")), "%s",
            line);
    require(!error || (json_number(error, "code", 0) != 0 && message && *message), "%s", line);
}

cJSON *hearing_take_answer(Cable *cable)
{
    cJSON *answer = NULL;
    char *end = cable->heard + cable->count;
    for (char *line = cable->heard, *newline = NULL; line < end; line = newline + 1) {
        newline = memchr(line, '\n', (size_t)(end - line));
        require(newline, "a line is not whole");
        *newline = '\0';
        cJSON *message = cJSON_ParseWithOpts(line, NULL, true);
        require(json_text(message, "jsonrpc") && !json_find_bad_utf8(line), "%s", line);
        if (json_text(message, "method")) {
            cJSON_Delete(message);
            continue;
        }
        require(!answer, "a second answer: %s", line);
        check_answer(message, line);
        answer = message;
    }
    cable_take(cable, cable->count);
    return answer;
}
