/* Running tasks, their values and their wires. */
#include "blame.h"
#include "graph.h"
#include "live.h"
#include "methods.h"

/* ---- Opening ---- */

static void member_replace(cJSON *object, const char *key, cJSON *value)
{
    cJSON_DeleteItemFromObjectCaseSensitive(object, key);
    if (value)
        cJSON_AddItemToObjectCS(object, key, value);
}

static cJSON *task_query(Call *call, const Tuner *tuner, const char *method)
{
    cJSON *answer = NULL;
    char *params = string_new("{\"task\":%.0f}", tuner->handle);
    call_check(call, query_call(tuner->device, method, params, &answer));
    free(params);
    return answer;
}

/* The name and the point may have been chosen at installation, in place of the file's. */
static void outline_fill(cJSON *outline, cJSON *info, cJSON *values)
{
    cJSON *module = NULL;
    member_replace(outline, "name", cJSON_DetachItemFromObjectCaseSensitive(info, "name"));
    if (*json_string(info, "at"))
        member_replace(outline, "at", cJSON_DetachItemFromObjectCaseSensitive(info, "at"));
    cJSON_ArrayForEach (module, json_get(outline, "modules"))
        member_replace(module, "set",
                       cJSON_DetachItemFromObjectCaseSensitive(values, json_string(module, "id")));
}

static bool outline_give(Call *call, const Tuner *tuner, cJSON *outline)
{
    if (!cJSON_IsArray(json_get(outline, "modules")))
        return call_refuse(call, kdspWrongState,
                           "%s was built by a program, not from a task file, so it has no graph to "
                           "open",
                           call_text(call, "name"));
    cJSON *info = task_query(call, tuner, "task.info");
    cJSON *values = info ? task_query(call, tuner, "task.get") : NULL;
    if (values) {
        graph_complete(outline, tuner->device);
        outline_fill(outline, info, json_get(values, "value"));
        call_give(call, "file", cJSON_Duplicate(outline, true));
    }
    cJSON_Delete(info);
    cJSON_Delete(values);
    return !call->error;
}

bool method_open_task(Call *call)
{
    Tuner tuner = {0};
    cJSON *answer = live_open_tuner(call, &tuner) ? task_query(call, &tuner, "task.outline") : NULL;
    bool opened = answer && outline_give(call, &tuner, json_get(answer, "outline"));
    cJSON_Delete(answer);
    tuner_close(&tuner);
    return opened;
}

/* ---- Values ---- */

bool method_set_values(Call *call)
{
    const cJSON *values = json_get(call->params, "values");
    call->is_urgent = true; /* for a slider */
    DSPTask *task = live_find_task(call);
    if (!task || !values->child)
        return task;
    char *text = memory_require(json_print(values));
    bool set = blame_check(call, DSPSetTaskParameters(task, text));
    free(text);
    if (set)
        call->live->echo = (Echo){kdspParametersMessage, call_text(call, "name")};
    return set;
}

bool method_get_values(Call *call)
{
    char *text = NULL;
    DSPTask *task = live_find_task(call);
    if (!task || !call_check(call, DSPGetTaskParameters(task, NULL, &text)))
        return false;
    call_give(call, "values", cJSON_CreateRaw(text));
    free(text);
    return true;
}

/* ---- State ---- */

static bool task_call(Call *call, DSPError (*act)(DSPTask *))
{
    DSPTask *task = live_find_task(call);
    return task && call_check(call, act(task));
}

bool method_start_task(Call *call)
{
    return task_call(call, DSPSetTaskActive);
}

bool method_stop_task(Call *call)
{
    return task_call(call, DSPSetTaskInactive);
}

bool method_remove_task(Call *call)
{
    return task_call(call, DSPDisposeTask);
}

bool method_keep_task(Call *call)
{
    DSPTask *task = live_find_task(call);
    return task && call_check(call, DSPKeepTask(task, json_true(call->params, "keep")));
}

/* ---- Probes ---- */

bool method_open_probe(Call *call)
{
    DSPTask *task = live_find_task(call);
    return task && probes_open(&call->live->probes, task, call_text(call, "wire"), call);
}

bool method_close_probe(Call *call)
{
    probes_close(&call->live->probes, json_number(call->params, "probe", 0));
    return true;
}
