#include "script.h"

#include "directives.h"
#include "hearing.h"
#include "mock/allocator.h"
#include "mock/machine.h"
#include "target.h"

#include <ctype.h>

/* "$a" can become ten digits, and a call gains an envelope. */
enum {
    EXPANDED_LINE = 5 * SCRIPT_LINE + 64
};

void script_open(Script *script, const uint8_t *data, size_t size, bool stepped)
{
    machine_wipe_disk();
    rtmd_open(&script->rtmd, stepped);
    memset(script->variables, 0, sizeof script->variables);
    script->client = 0;
    script->rest = (const char *)data;
    script->end = script->rest + size;
}

void script_close(Script *script)
{
    rtmd_close(&script->rtmd);
}

bool script_next(Script *script)
{
    size_t left = (size_t)(script->end - script->rest);
    if (left == 0)
        return false;
    const char *newline = memchr(script->rest, '\n', left);
    size_t length = newline ? (size_t)(newline - script->rest) : left;
    script->length = length < SCRIPT_LINE ? length : SCRIPT_LINE - 1;
    memcpy(script->line, script->rest, script->length);
    script->line[script->length] = '\0';
    script->rest += length + (newline != NULL);
    rtmd_connect(&script->rtmd, script->client);
    return true;
}

static char *expand(const Script *script, const char *text, char *out)
{
    for (; *text; text++) {
        if (*text != '$' || !islower((unsigned char)text[1])) {
            *out++ = *text;
            continue;
        }
        uint32_t handle = script->variables[*++text - 'a'];
        if (isdigit((unsigned char)text[1]))
            handle += (uint32_t)(*++text - '0');
        out += sprintf(out, "%u", handle);
    }
    *out = '\0';
    return out;
}

static size_t spell_call(const Script *script, const char *call, char *out)
{
    int length = (int)strcspn(call, " ");
    char *end = out + sprintf(out, "{\"jsonrpc\":\"2.0\",\"id\":1,\"method\":\"%.*s\"%s", length,
                              call, call[length] ? ",\"params\":" : "");
    end = expand(script, call + length, end);
    *end++ = '}';
    return (size_t)(end - out);
}

static Outcome hear(Script *script, uint32_t *variable)
{
    Outcome outcome = OUTCOME_HUNG_UP;
    for (size_t i = 0; i < RTMD_CLIENTS; i++) {
        Cable *cable = script->rtmd.connections[i].cable;
        cJSON *answer = cable ? hearing_take_answer(cable) : NULL;
        const cJSON *result = json_get(answer, "result");
        const cJSON *error = json_get(answer, "error");
        require(!answer || i == script->client, "the wrong client was answered");
        if (cable && i == script->client)
            outcome = result ? OUTCOME_SUCCESS : error ? OUTCOME_ERROR : OUTCOME_SILENCE;
        if (error)
            problem_set(&script->error, json_get(error, "code")->valueint, "%s",
                        json_text(error, "message"));
        if (variable && result && result->child)
            *variable = (uint32_t)json_count(result, result->child->prev->string);
        cJSON_Delete(answer);
    }
    return outcome;
}

Outcome script_run_failing(Script *script, size_t failing, bool *failed)
{
    static char expanded[EXPANDED_LINE];
    const char *line = script->line;
    bool is_call = islower((unsigned char)*line);
    bool assigns = is_call && strncmp(line + 1, " = ", 3) == 0;
    allocator_fail(failing);
    if (is_call) {
        size_t length = spell_call(script, line + (assigns ? 4 : 0), expanded);
        rtmd_send(&script->rtmd, script->client, expanded, length);
    } else if (*line == '!') {
        expand(script, line, expanded);
        directive_obey(script, expanded);
    } else if (*line != '#') {
        rtmd_send(&script->rtmd, script->client, line, script->length);
    }
    *failed = allocator_has_failed();
    allocator_fail(0);
    Outcome outcome = hear(script, assigns ? &script->variables[*line - 'a'] : NULL);
    require(!is_call || outcome != OUTCOME_SILENCE, "no answer to %s", line);
    require(!is_call || outcome != OUTCOME_HUNG_UP || *failed, "rtmd hung up at %s", line);
    return outcome;
}

Outcome script_run(Script *script)
{
    bool failed = false;
    return script_run_failing(script, 0, &failed);
}
