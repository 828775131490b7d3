/* Modules and files, in the offline worker. */
#include "blame.h"
#include "graph.h"
#include "methods.h"
#include "offline.h"

static void broken_modules_drop(cJSON *modules)
{
    for (cJSON *module = modules->child, *next = NULL; module; module = next) {
        next = module->next;
        if (json_get(module, "error"))
            cJSON_Delete(cJSON_DetachItemViaPointer(modules, module));
    }
}

bool method_list_modules(Call *call)
{
    cJSON *answer = NULL;
    DSPDevice *device = offline_require_any(call);
    if (!device || !call_check(call, catalog_list(device, &answer))) {
        cJSON_Delete(answer);
        return false;
    }
    broken_modules_drop(json_get(answer, "modules"));
    call_give(call, NULL, answer);
    return true;
}

bool method_describe_module(Call *call)
{
    cJSON *description = NULL;
    DSPDevice *device = offline_require_any(call);
    if (!device ||
        !call_check(call, catalog_describe(device, call_text(call, "use"), &description)))
        return false;
    call_give(call, NULL, description);
    return true;
}

/* ---- Reading ---- */

/* The library's decoder passes over what it does not understand. */
static bool text_is_base64(const char *text)
{
    size_t digits =
        strspn(text, "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/");
    size_t padding = strspn(text + digits, "=");
    return !text[digits + padding] && padding <= 2 && (digits + padding) % 4 == 0;
}

/* A browser does not tell where a file lay, so its paths start from the current folder. */
static DSPTaskFile *upload_parse(Call *call)
{
    const char *data = call_text(call, "data");
    int room = (int)strlen(data) + 8;
    char *bytes = memory_require(malloc((size_t)room));
    int size = text_is_base64(data) ? lws_b64_decode_string(data, bytes, room) : -1;
    const char *name = basename(call_text(call, "name"));
    DSPTaskFile *file = NULL;
    if (size < 0)
        call_write_error(call, kdspBadArgument, "file.read needs \"data\" in base64");
    else
        call_check(call, DSPParseTaskFile(bytes, (size_t)size, name, &file));
    free(bytes);
    return file;
}

static cJSON *lines_new(const char *text)
{
    cJSON *lines = cJSON_CreateArray();
    char *copy = string_new("%s", text);
    char *rest = NULL;
    for (char *line = strtok_r(copy, "\n", &rest); line; line = strtok_r(NULL, "\n", &rest))
        cJSON_AddItemToArray(lines, cJSON_CreateString(line));
    free(copy);
    return lines;
}

/* Its refusal gives the line, as that of `rtm check` does. */
static bool file_builds(Call *call, const DSPTaskFile *file, const cJSON *json)
{
    DSPStartOptions options = {DSP_SIZED(DSPStartOptions), .inactive = true};
    DSPTask *task = NULL;
    DSPDevice *device = offline_require_trial(call, (size_t)json_number(json, "split", 0));
    if (!device || !call_check(call, DSPStartTaskFile(device, file, &options, &task, NULL)))
        return false;
    DSPDisposeTask(task);
    return true;
}

static bool file_give(Call *call, const DSPTaskFile *file)
{
    DSPTaskFileInfo info = {DSP_SIZED(DSPTaskFileInfo)};
    char *text = NULL;
    DSPDevice *device = offline_require_any(call);
    if (!device || !call_check(call, DSPGetTaskFileInfo(file, &info)) ||
        !call_check(call, DSPGetTaskFileJSON(file, &text)))
        return false;
    cJSON *json = memory_require(json_parse(text));
    free(text);
    call_give(call, "file", json);
    if (!graph_complete(json, device) && !file_builds(call, file, json))
        return false;
    call_give(call, "imported", cJSON_CreateBool(info.imported));
    call_give(call, "warnings", lines_new(DSPGetTaskFileWarnings(file)));
    return true;
}

bool method_read_file(Call *call)
{
    DSPTaskFile *file = upload_parse(call);
    bool read = file && file_give(call, file);
    DSPDisposeTaskFile(file);
    return read;
}

/* ---- Checking ---- */

static bool estimate_give(Call *call, DSPTask *task, uint32_t latency)
{
    DSPTaskInfo info = {DSP_SIZED(DSPTaskInfo)};
    if (!call_check(call, DSPGetTaskInfo(task, &info)))
        return false;
    call_give(call, "latency", cJSON_CreateNumber(latency + info.split_latency));
    call_give(call, "estimate_ns", cJSON_CreateNumber((double)info.cost.reserved_ns));
    call_give(call, "modules", graph_estimate_modules(task));
    return true;
}

static bool file_try(Call *call, const DSPTaskFile *file)
{
    const cJSON *json = json_get(call->params, "file");
    DSPStartOptions options = {DSP_SIZED(DSPStartOptions), .inactive = true};
    DSPBuildResult built = {DSP_SIZED(DSPBuildResult)};
    DSPTask *task = NULL;
    DSPDevice *device = offline_require_trial(call, (size_t)json_number(json, "split", 0));
    if (!device ||
        !blame_check_file(call, DSPStartTaskFile(device, file, &options, &task, &built), json))
        return false;
    bool given = estimate_give(call, task, built.latency);
    DSPDisposeTask(task);
    return given;
}

bool method_check_file(Call *call)
{
    DSPTaskFile *file = graph_parse(call);
    bool valid = file && file_try(call, file);
    DSPDisposeTaskFile(file);
    return valid;
}
