#include "task_file.h"

#include <json/members.h>
#include <json/parser.h>
#include <wire/protocol.h>

/* The keys that describe the task as a whole. */
static DSPError header_read(DSPTaskFile *file)
{
    static const Member members[] = {
        {.key = "version"},
        {"name", .type = MEMBER_NAME},
        {"at", MEMBER_CHOICE, .choices = point_names + kdspInputPoint},
        {"on_fault", MEMBER_CHOICE, .choices = fault_action_names},
        {"split", MEMBER_WHOLE, .least = 1, .most = kdspMaxDSPs},
        {.key = "modules"},
        {.key = "wires"},
        {.key = "layout"},
        {"$schema", .type = MEMBER_TEXT},
        {0},
    };
    const cJSON *root = file->root;
    /* The version comes first, since it explains any key that is not known. */
    DSPError error = expect_version(json_get(root, "version"));
    if (!error)
        error = expect_members(root, members);
    if (error)
        return error;
    if (json_get(root, "name"))
        json_copy_text(root, "name", file->info.name, kdspNameSize);
    file->info.point = json_choice(root, "at", point_names, kdspPostprocessPoint);
    file->info.on_fault = json_choice(root, "on_fault", fault_action_names, kdspBypassOnFault);
    file->info.split = (uint32_t)json_number(root, "split", kdspSplitAsNeeded);
    return kdspNoError;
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
