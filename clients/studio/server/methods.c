#include "methods.h"

typedef struct ParamType {
    cJSON_bool (*matches)(const cJSON *value);
    const char *name;
} ParamType;

static cJSON_bool value_is_name(const cJSON *value)
{
    return cJSON_IsString(value) && *value->valuestring;
}

static const ParamType name = {value_is_name, "a string that is not empty"};
static const ParamType text = {cJSON_IsString, "a string"};
static const ParamType number = {cJSON_IsNumber, "a number"};
static const ParamType boolean = {cJSON_IsBool, "true or false"};
static const ParamType object = {cJSON_IsObject, "an object"};

static const Method methods[] = {
    {"modules.list", OFFLINE_WORKER, method_list_modules, {{0}}},
    {"modules.describe", OFFLINE_WORKER, method_describe_module, {{"use", &name}}},
    {"file.read", OFFLINE_WORKER, method_read_file, {{"name", &name}, {"data", &text}}},
    {"file.check", OFFLINE_WORKER, method_check_file, {{"file", &object}}},
    {"task.install", LIVE_WORKER, method_install_task, {{"file", &object}}},
    {"task.open", LIVE_WORKER, method_open_task, {{"name", &name}}},
    {"task.set", LIVE_WORKER, method_set_values, {{"name", &name}, {"values", &object}}},
    {"task.get", LIVE_WORKER, method_get_values, {{"name", &name}}},
    {"task.start", LIVE_WORKER, method_start_task, {{"name", &name}}},
    {"task.stop", LIVE_WORKER, method_stop_task, {{"name", &name}}},
    {"task.remove", LIVE_WORKER, method_remove_task, {{"name", &name}}},
    {"task.keep", LIVE_WORKER, method_keep_task, {{"name", &name}, {"keep", &boolean}}},
    {"preset.list", LIVE_WORKER, method_list_presets, {{"name", &name}}},
    {"preset.save", LIVE_WORKER, method_save_preset, {{"name", &name}, {"preset", &name}}},
    {"preset.apply", LIVE_WORKER, method_apply_preset, {{"name", &name}, {"preset", &name}}},
    {"preset.remove", LIVE_WORKER, method_remove_preset, {{"name", &name}, {"preset", &name}}},
    {"probe.open", LIVE_WORKER, method_open_probe, {{"name", &name}, {"wire", &name}}},
    {"probe.close", LIVE_WORKER, method_close_probe, {{"probe", &number}}},
};

static bool method_takes(const Method *method, const char *key)
{
    for (size_t i = 0; i < MOST_PARAMS && method->params[i].name; i++)
        if (strcmp(method->params[i].name, key) == 0)
            return true;
    return false;
}

static bool params_check(Call *call)
{
    const Method *method = call->method;
    for (const cJSON *given = call->params->child; given; given = given->next)
        if (!method_takes(method, given->string))
            return call_refuse(call, kdspBadArgument, "%s takes no \"%.200s\"", method->name,
                               given->string);
    for (const Param *param = method->params; param < method->params + MOST_PARAMS; param++)
        if (param->name && !param->type->matches(json_get(call->params, param->name)))
            return call_refuse(call, kdspBadArgument, "%s needs \"%s\", as %s", method->name,
                               param->name, param->type->name);
    return true;
}

bool method_find(Call *call)
{
    const char *wanted = json_string(call->request, "method");
    for (size_t i = 0; i < sizeof methods / sizeof *methods; i++) {
        if (strcmp(methods[i].name, wanted) == 0) {
            call->method = &methods[i];
            return params_check(call);
        }
    }
    return call_refuse(call, kdspProtocolError, "there is no method \"%.200s\"", wanted);
}
