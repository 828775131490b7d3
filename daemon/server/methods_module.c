#include "methods.h"

#include "manager/dsp_events.h"
#include "manager/module.h"
#include "manager/task.h"
#include "manager/values/values.h"
#include "module_path.h"
#include "params.h"
#include "report.h"

enum {
    MAX_GPB_US = 1000000000
};

/* Takes `item` over. */
static bool answer_item(Request *request, const char *name, cJSON *item)
{
    return cJSON_AddItemToObjectCS(request->result, name, item) ||
           problem_no_memory(&request->problem);
}

/* ---- Finding and loading ---- */

static bool list(Request *request)
{
    return answer_item(request, "modules", module_path_list());
}

static void on_looked_up(Lookup *lookup, ModuleType *type, const Problem *problem)
{
    Request *request = (Request *)((char *)lookup - offsetof(Request, lookup));
    request->type = type;
    if (type)
        type->users++;
    request_proceed(request, type ? NULL : problem);
}

static bool look_up(Request *request)
{
    const char *use = NULL;
    if (!param_text(request, "use", REQUIRED, &use))
        return false;
    request->lookup.on_done = on_looked_up;
    catalog_look_up(&request->queue->services->catalog, use, &request->lookup);
    return true;
}

static bool answer_description(Request *request, const ModuleType *type)
{
    cJSON_Delete(request->result);
    request->result = cJSON_Duplicate(type->description, true);
    return request->result || problem_no_memory(&request->problem);
}

static bool describe(Request *request)
{
    return answer_description(request, request->type);
}

static bool describe_loaded(Request *request)
{
    const Module *module = param_module(request, TO_LOOK);
    return module && answer_description(request, module->type);
}

static bool adopt_load(Request *request)
{
    return module_adopt_load(request->manager, &request->drafts, &request->problem) &&
           answer_handle(request, "module", &request->drafts.items[0].module->object);
}

static bool load(Request *request)
{
    ModuleRequest wanted = {.use = json_text(request->params, "use")};
    Task *task = param_task(request, TO_CHANGE);
    return task &&
           module_type_check_resets(request->type, uv_now(request->pool->loop),
                                    &request->problem) &&
           param_text(request, "id", OPTIONAL, &wanted.id) &&
           param_object(request, "set", OPTIONAL, &wanted.values) &&
           param_count(request, "channels", OPTIONAL, 0, kdspMaxChannels, &wanted.channels) &&
           param_count(request, "scale", OPTIONAL, 0, UINT32_MAX, &wanted.scale) &&
           param_number(request, "rate", OPTIONAL, 0, 1e9, &wanted.rate) &&
           param_number(request, "gpb_us", OPTIONAL, 0, MAX_GPB_US, &wanted.gpb_us) &&
           module_draft_load(request->manager, task, request->type, &wanted, &request->drafts,
                             &request->problem) &&
           request_run_hooks(request, adopt_load);
}

static bool unload(Request *request)
{
    Module *module = param_module(request, TO_CHANGE);
    if (!module || !task_require_inserted(module->task, false, &request->problem))
        return false;
    module_unload(request->manager, module);
    return true;
}

static bool find(Request *request)
{
    const char *id = NULL;
    const Task *task = param_task(request, TO_LOOK);
    if (!task || !param_text(request, "id", REQUIRED, &id))
        return false;
    const Module *module = module_find(task, id, strlen(id), &request->problem);
    return module && answer_handle(request, "module", &module->object);
}

static bool module_at(Request *request)
{
    uint32_t index = 0;
    const Task *task = param_task(request, TO_LOOK);
    if (!task || !param_count(request, "index", REQUIRED, 0, UINT32_MAX, &index))
        return false;
    if (index >= task->modules.count)
        return refuse_index(request, index, "module");
    return answer_handle(request, "module", &task->modules.items[index]->object) &&
           answer_handle(request, "task", &task->object);
}

static bool info(Request *request)
{
    const Module *module = param_module(request, TO_LOOK);
    if (module)
        report_module(request->pool, module, request->result);
    return module;
}

/* ---- Parameters ---- */

/* The module whose id starts `*path`, which is left as the rest. */
static Module *split_path(Request *request, const Task *task, const char **path)
{
    size_t length = strcspn(*path, ".");
    Module *module = module_find(task, *path, length, &request->problem);
    *path += length + ((*path)[length] == '.');
    return module;
}

static bool adopt_designs(Request *request)
{
    return module_adopt_designs(request->manager, &request->drafts, &request->problem);
}

/* With no `module`, each path starts with an id. */
static bool set_values(Request *request, const Task *task, Module *module)
{
    const cJSON *values = NULL;
    const cJSON *value = NULL;
    if (!param_object(request, "values", REQUIRED, &values))
        return false;
    cJSON_ArrayForEach (value, values) {
        const char *path = value->string;
        Module *target = module ? module : split_path(request, task, &path);
        if (!target ||
            !module_draft_value(&request->drafts, target, path, value, &request->problem))
            return false;
    }
    return request_run_hooks(request, adopt_designs);
}

static bool set_in_module(Request *request)
{
    Module *module = param_module(request, TO_CHANGE);
    return module && set_values(request, module->task, module);
}

static bool set_in_task(Request *request)
{
    const Task *task = param_task(request, TO_CHANGE);
    return task && set_values(request, task, NULL);
}

static bool get_value(Request *request, const Module *module, const char *path)
{
    const cJSON *value = module->design.values;
    if (*path)
        value = values_get(value, module->type->parameters, path, &request->problem);
    return value ? answer_item(request, "value", cJSON_Duplicate(value, true))
                 : problem_in_module(&request->problem, module->id);
}

static bool get_from_module(Request *request)
{
    const char *path = "";
    const Module *module = param_module(request, TO_LOOK);
    return module && param_text(request, "path", OPTIONAL, &path) &&
           get_value(request, module, path);
}

static bool get_from_task(Request *request)
{
    const char *path = "";
    const Task *task = param_task(request, TO_LOOK);
    if (!task || !param_text(request, "path", OPTIONAL, &path))
        return false;
    if (*path) {
        const Module *module = split_path(request, task, &path);
        return module && get_value(request, module, path);
    }
    cJSON *all = cJSON_AddObjectToObject(request->result, "value");
    for (size_t i = 0; i < task->modules.count; i++) {
        const Module *module = task->modules.items[i];
        cJSON *values = cJSON_Duplicate(module->design.values, true);
        if (!cJSON_AddItemToObject(all, module->id, values)) {
            cJSON_Delete(values);
            return problem_no_memory(&request->problem);
        }
    }
    return true;
}

static bool set_mode(Request *request)
{
    uint32_t mode = 0;
    Module *module = param_module(request, TO_CHANGE);
    return module && param_count(request, "mode", REQUIRED, 0, UINT32_MAX, &mode) &&
           module_draft_mode(&request->drafts, module, mode, &request->problem) &&
           request_run_hooks(request, adopt_designs);
}

/* ---- Groups and mailboxes ---- */

static bool skip(Request *request)
{
    double count = 0;
    Module *module = param_module(request, TO_CHANGE);
    return module && param_whole(request, "count", REQUIRED, -1, INT32_MAX, &count) &&
           module_set_skip_count(request->manager, module, (int32_t)count, &request->problem);
}

static bool count(Request *request)
{
    bool counted = false;
    Module *module = param_module(request, TO_CHANGE);
    return module && param_boolean(request, "counted", REQUIRED, &counted) &&
           module_set_counted(request->manager, module, counted, &request->problem);
}

static bool check_delivery(Request *request)
{
    const Module *module = param_module(request, TO_CHANGE);
    return request->pool->commit_result == kdspNoError ||
           problem_set(&request->problem, kdspMailboxFull,
                       "the mailbox of %s is full, with %u messages; let it run, and try again",
                       module->id, module->type->mailbox);
}

static bool send_mail(Request *request)
{
    const char *digits = NULL;
    const Module *module = param_module(request, TO_CHANGE);
    if (!module || !param_text(request, "data", REQUIRED, &digits) ||
        !module_require_present(module, &request->problem))
        return false;
    if (module->type->mailbox == 0)
        return problem_set(&request->problem, kdspWrongState, "%s has no mailbox", module->id);
    size_t length = strlen(digits);
    if (length % 2 != 0 || length / 2 > kdspMaxMessageSize ||
        strspn(digits, "0123456789abcdefABCDEF") != length)
        return problem_set(&request->problem, kdspBadArgument,
                           "a message is up to %d bytes, in hexadecimal", kdspMaxMessageSize);
    unsigned char data[kdspMaxMessageSize] = {0};
    for (size_t i = 0; i < length / 2; i++)
        data[i] =
            (unsigned char)strtoul((char[]){digits[2 * i], digits[2 * i + 1], '\0'}, NULL, 16);
    pool_send_mail(request->pool, module, data, length / 2);
    request->next = check_delivery;
    return true;
}

const Method module_methods[] = {
    {"modules.list", " ", list, LOOKS, NULL},
    {"modules.describe", " use ", describe, LOOKS, look_up},
    {"module.load", " task use id set channels scale rate gpb_us ", load, CHANGES, look_up},
    {"module.unload", " module ", unload, CHANGES, NULL},
    {"module.find", " task id ", find, LOOKS, NULL},
    {"module.at", " task index ", module_at, LOOKS, NULL},
    {"module.info", " module ", info, LOOKS, NULL},
    {"module.describe", " module ", describe_loaded, LOOKS, NULL},
    {"module.set", " module values ", set_in_module, CHANGES, NULL},
    {"module.get", " module path ", get_from_module, LOOKS, NULL},
    {"task.set", " task values ", set_in_task, CHANGES, NULL},
    {"task.get", " task path ", get_from_task, LOOKS, NULL},
    {"module.mode", " module mode ", set_mode, CHANGES, NULL},
    {"module.skip", " module count ", skip, CHANGES, NULL},
    {"module.count", " module counted ", count, CHANGES, NULL},
    {"module.send", " module data ", send_mail, CHANGES, NULL},
    {0},
};
