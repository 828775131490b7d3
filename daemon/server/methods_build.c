/* Building a task file: into a client's task, or into a new one that runs at a patch point. */
#include "methods.h"

#include "building.h"
#include "inserting.h"
#include "manager/model/parts.h"
#include "manager/model/standard.h"
#include "manager/model/timing.h"
#include "params.h"

#include <json/put.h>
#include <wire/protocol.h>

static bool unload(Request *request)
{
    if (request->builder)
        builder_undo(request->builder);
    return false;
}

static bool read_file(Request *request)
{
    const char *text = NULL;
    const char *folder = NULL;
    if (!param_text(request, "text", REQUIRED, &text) ||
        !param_text(request, "folder", OPTIONAL, &folder))
        return false;
    if (folder && *folder && *folder != '/')
        return problem_set(&request->problem, kdspBadArgument,
                           "\"folder\" must be an absolute path");
    if (strlen(text) > kdspMaxTaskFileSize)
        return problem_set(&request->problem, kdspBadTaskFile,
                           "\"text\" is larger than a task file may be, %d MiB",
                           kdspMaxTaskFileSize >> 20);
    request->undo = unload;
    return building_look_up(request, builder_from_file(&request->builder, request->manager, text,
                                                       folder, &request->problem));
}

static bool begin(Request *request, Task *task, Section *input, DSPPatchPoint point)
{
    uint32_t scale = 0;
    double rate = 0;
    return param_count(request, "scale", OPTIONAL, 0, UINT32_MAX, &scale) &&
           param_number(request, "rate", OPTIONAL, 0, 1e9, &rate) &&
           builder_begin(request->builder, task, input, point, scale, rate);
}

static bool answer(Request *request)
{
    const Builder *builder = request->builder;
    const Task *task = builder_task(builder);
    const Section *input =
        handles_find(&request->manager->handles, builder->signal, OBJECT_SECTION);
    PathTiming timing;
    if (!timing_between(task, input, builder->output, site_rate(&builder->site),
                        (uint32_t)ceil(site_frame(&builder->site)), &timing, &request->problem))
        return false;
    cJSON *modules = cJSON_AddArrayToObject(request->result, "modules");
    for (size_t i = builder->first; i < task->modules.count; i++) {
        const Module *module = task->modules.items[i];
        cJSON *json = append_object(modules);
        put_count(json, "module", module->object.handle);
        put_text(json, "id", module->id);
        if (builder->output && builder->output->module == module)
            put_count(json, "output", builder->output->object.handle);
    }
    return answer_number(request, "latency", timing.latency) &&
           answer_number(request, "tail", timing.tail) &&
           answer_handle(request, "task", &task->object);
}

/* ---- task.build ---- */

static bool build_more(Request *request)
{
    return building_go_on(request) && (request->next || answer(request));
}

static bool build(Request *request)
{
    Section *input = NULL;
    Task *task = param_task(request, TO_CHANGE);
    if (!task || !task_require_inserted(task, false, &request->problem) ||
        (param_given(request, "input") &&
         !(input = param_handle(request, "input", OBJECT_SECTION, TO_USE))))
        return false;
    return begin(request, task, input, kdspNoPoint) && request_yield(request, build_more);
}

/* ---- task.launch ---- */

static bool discard(Request *request)
{
    Task *task = builder_task(request->builder);
    unload(request);
    if (task)
        task_dispose(request->manager, task);
    return false;
}

static bool start(Request *request)
{
    return inserting_switch(request, &(Switch){builder_task(request->builder), true, 0}, 1);
}

static bool insert(Request *request)
{
    Task *task = builder_task(request->builder);
    DSPPatchPoint point = request->builder->site.point;
    if (param_given(request, "replaces")) {
        Task *old = param_handle(request, "replaces", OBJECT_TASK, TO_CHANGE);
        return old && inserting_replace(request, task, old, point);
    }
    return inserting_insert(request, task, standard_insertion(request->manager, point),
                            &(Neighbours){0}) &&
           (request->next || json_true(request->params, "inactive") ||
            request_yield(request, start));
}

static bool launch_more(Request *request)
{
    return building_go_on(request) &&
           (request->next || (answer(request) && request_yield(request, insert)));
}

static bool place(Request *request, Task *task, bool pinned)
{
    const DSPTaskFile *file = &request->builder->file;
    const cJSON *split = json_get(file->root, "split");
    task_configure(request->manager, task, task->standing.priority, file->info.on_fault);
    if (!pinned)
        return task_set_placement(task, true, file->info.split, &request->problem);
    return !split || file->info.split <= 1 ||
           !node_fail(
               split,
               "a task that is pinned to one DSP cannot be split; do without one or the other");
}

static bool launch(Request *request)
{
    const DSPTaskFileInfo *info = &request->builder->file.info;
    const char *name = *info->name ? info->name : "task";
    int point = (int)info->point;
    bool pinned = false;
    bool inactive = false;
    if (!param_text(request, "name", OPTIONAL, &name) ||
        !param_choice(request, "at", OPTIONAL, point_names, &point) ||
        !param_boolean(request, "pinned", OPTIONAL, &pinned) ||
        !param_boolean(request, "inactive", OPTIONAL, &inactive))
        return false;
    Task *task = task_new(request->manager, request->client, name, &request->problem);
    if (!task)
        return false;
    if (place(request, task, pinned) &&
        begin(request, task, NULL, point ? (DSPPatchPoint)point : info->point)) {
        request->undo = discard;
        return request_yield(request, launch_more);
    }
    task_dispose(request->manager, task);
    return false;
}

const Method build_methods[] = {
    {"task.build", " task text folder input scale rate ", build, CHANGES, read_file},
    {"task.launch", " text folder name at pinned inactive replaces scale rate ", launch, CHANGES,
     read_file},
    {0},
};
