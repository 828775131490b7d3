#include "task_file.h"

#include <json/expect.h>
#include <json/json.h>
#include <json/parser.h>
#include <wire/protocol.h>

/* The keys that describe the task as a whole. */
static DSPError header_read(DSPTaskFile *file)
{
    static const char *const keys[] = {"version", "name",  "at",     "on_fault", "split",
                                       "modules", "wires", "layout", "$schema",  NULL};
    const cJSON *root = file->root;
    int point = kdspPostprocessPoint - kdspInputPoint;
    int on_fault = kdspBypassOnFault;
    file->info.split = kdspSplitAsNeeded;

    /* The version comes first, since it explains any key that is not known. */
    DSPError error = expect_version(json_get(root, "version"));
    if (!error)
        error = expect_keys(root, keys);
    if (!error)
        error = expect_type(json_get(root, "$schema"), cJSON_String);
    if (!error)
        error = expect_name(json_get(root, "name"), file->info.name);
    if (!error)
        error = expect_choice(json_get(root, "at"), point_names + kdspInputPoint, &point);
    if (!error)
        error = expect_choice(json_get(root, "on_fault"), fault_action_names, &on_fault);
    if (!error)
        error = expect_count(json_get(root, "split"), kdspMaxDSPs, &file->info.split);
    file->info.point = (DSPPatchPoint)(kdspInputPoint + point);
    file->info.on_fault = (DSPFaultAction)on_fault;
    return error;
}

static bool is_position(const cJSON *value)
{
    return cJSON_IsArray(value) && cJSON_GetArraySize(value) == 2 && cJSON_IsNumber(value->child) &&
           cJSON_IsNumber(value->child->next);
}

/* "layout" says where an editor draws each module, and has no effect on the task. An id that no
 * module has is allowed, so that a module can be deleted in a text editor. */
static DSPError layout_check(const DSPTaskFile *file)
{
    const cJSON *layout = json_get(file->root, "layout");
    if (!cJSON_IsObject(layout))
        return expect_type(layout, cJSON_Object);
    for (const cJSON *place = layout->child; place; place = place->next)
        if (!is_position(place))
            return node_fail(place, "a position is a list of two numbers, as in [240, 0]");
    return kdspNoError;
}

DSPError task_file_read(DSPTaskFile *file)
{
    DSPError error = parser_read(&file->source, "a task, as in {\"modules\": []}", &file->root);
    if (error)
        return error;
    error = header_read(file);
    if (!error)
        error = entries_read(file);
    if (!error)
        error = wires_read(file);
    if (!error)
        error = layout_check(file);
    if (!error)
        error = loops_delay(&file->graph);
    if (!error)
        error = order_choose(&file->graph);
    if (error == kdspNotEnoughMemory)
        return source_fail_for_memory(&file->source);
    if (error)
        task_file_blame(file, file->source.problem);
    return error;
}

void task_file_free(DSPTaskFile *file)
{
    graph_free(&file->graph);
    cJSON_Delete(file->root);
    free(file->warnings);
    free(file->folder);
    source_free(&file->source);
}

/* The index in a path that starts as "modules[2]" does, or SIZE_MAX. */
static size_t path_index(const char *path, const char *lead)
{
    return strncmp(path, lead, strlen(lead)) == 0 ? strtoul(path + strlen(lead), NULL, 10)
                                                  : SIZE_MAX;
}

void task_file_blame(const DSPTaskFile *file, Problem *problem)
{
    size_t module = path_index(problem->path, "modules[");
    size_t wire = path_index(problem->path, "wires[");
    const GraphEntry *entry = module < file->graph.modules ? &file->graph.entries[module] : NULL;
    const char *id = entry && !*entry->id ? json_text(entry->json, "id") : entry ? entry->id : NULL;
    if (id)
        snprintf(problem->module, sizeof problem->module, "%s", id);
    if (wire != SIZE_MAX)
        problem->wire = (uint32_t)wire + 1;
}
