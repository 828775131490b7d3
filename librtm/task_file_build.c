/* Having rtmd build a task file. */
#include "call.h"

#include <graph/task_file.h>

static void file_add(Call *call, const DSPTaskFile *file, const DSPBuildOptions *options,
                     const DSPBuildResult *result)
{
    DSPBuildOptions known = {0};
    call_require(call, file, "file");
    if (result)
        call_require_sized(call, result, "result");
    if (!call->error)
        call->error = sized_read(&known, sizeof known, options);
    if (call->error)
        return;
    call_add_text(call, "text", file->source.text);
    /* The protocol cannot carry every folder's name, and only relative paths need it. */
    if (!json_find_bad_utf8(file->folder))
        call_add_text(call, "folder", file->folder);
    call_add_number(call, "scale", known.scale);
    call_add_number(call, "rate", known.rate);
}

/* rtmd has only the text. The file's name, and the export that it was made from, are known here. */
static void refusal_explain(const DSPTaskFile *file)
{
    Problem *problem = error_last();
    Problem found = *problem;
    if (json_find_bad_utf8(file->folder) &&
        (found.code == kdspBadParameter || found.code == kdspBadArgument ||
         found.code == kdspModuleNotFound)) {
        size_t length = strlen(problem->text);
        snprintf(problem->text + length, sizeof problem->text - length,
                 "; relative paths do not work here, because the folder's name is not UTF-8");
    }
    if (found.is_in_text && found.offset <= strlen(file->source.text))
        source_locate(&file->source, problem, found.offset, found.path);
    else if (found.code == kdspProtocolError)
        error_set(kdspProtocolError, "%s; if rtm has been upgraded, restart rtmd", found.text);
}

/* Messages name a module by its handle only if the client holds that handle. */
static DSPError result_take(Call *call, const DSPTaskFile *file, Handle *task,
                            DSPBuildResult *result)
{
    const cJSON *answer = call->answer.result;
    const cJSON *item = NULL;
    DSPBuildResult built = {.latency = json_u32(answer, "latency"),
                            .tail = json_u32(answer, "tail")};
    if (call->error)
        refusal_explain(file);
    cJSON_ArrayForEach (item, json_get(answer, "modules")) {
        Handle *module = call_intern(call, item, "module", HANDLE_MODULE, task);
        if (json_get(item, "output"))
            built.output = (DSPSection *)call_intern(call, item, "output", HANDLE_SECTION, module);
    }
    return call_end_with(call, result, &built, sizeof built);
}

DSPError DSPBuildTaskFile(DSPTask *task, const DSPTaskFile *file, DSPSection *input,
                          const DSPBuildOptions *options, DSPBuildResult *result)
{
    Call call = call_about(task, HANDLE_TASK, "task.build");
    file_add(&call, file, options, result);
    if (input)
        call_add_handle(&call, "input", input);
    if (call.error)
        return call_end(&call);
    call_send(&call);
    return result_take(&call, file, HANDLE(task), result);
}

DSPError DSPStartTaskFile(DSPDevice *device, const DSPTaskFile *file,
                          const DSPStartOptions *options, DSPTask **task, DSPBuildResult *result)
{
    DSPStartOptions known = {0};
    Call call = call_begin(device, "task.launch");
    if (!call.error)
        call.error = sized_read(&known, sizeof known, options);
    file_add(&call, file, known.build, result);
    if (call.error)
        return call_end(&call);
    call_add_text(&call, "name", known.name ? known.name : file->info.name);
    call_add_enum(&call, "at", point_names, known.point ? known.point : file->info.point);
    call_add_bool(&call, "inactive", known.inactive);
    call_add_bool(&call, "pinned", known.pinned);
    if (known.replaces)
        call_add_handle(&call, "replaces", known.replaces);
    Handle *made = call_send_for_handle(&call, HANDLE_TASK, NULL);
    DSPError error = result_take(&call, file, made, result);
    if (task && !error)
        *task = (DSPTask *)made;
    return error;
}
