#include "methods.h"

/* All are required. */
/* clang-format off */
#define NAME(KEY) {KEY, MEMBER_FILLED, .required = true}
#define TEXT(KEY) {KEY, MEMBER_TEXT, .required = true}
#define BOOLEAN(KEY) {KEY, MEMBER_BOOLEAN, .required = true}
#define OBJECT(KEY) {KEY, MEMBER_OBJECT, .required = true}
#define NUMBER(KEY) {KEY, MEMBER_NUMBER, true, -INFINITY, .most = INFINITY}
/* clang-format on */

static const Method methods[] = {
    {"modules.list", OFFLINE_WORKER, method_list_modules, {{0}}},
    {"modules.describe", OFFLINE_WORKER, method_describe_module, {NAME("use")}},
    {"file.read", OFFLINE_WORKER, method_read_file, {NAME("name"), TEXT("data")}},
    {"file.check", OFFLINE_WORKER, method_check_file, {OBJECT("file")}},
    {"task.install", LIVE_WORKER, method_install_task, {OBJECT("file")}},
    {"task.open", LIVE_WORKER, method_open_task, {NAME("name")}},
    {"task.set", LIVE_WORKER, method_set_values, {NAME("name"), OBJECT("values")}},
    {"task.get", LIVE_WORKER, method_get_values, {NAME("name")}},
    {"task.start", LIVE_WORKER, method_start_task, {NAME("name")}},
    {"task.stop", LIVE_WORKER, method_stop_task, {NAME("name")}},
    {"task.remove", LIVE_WORKER, method_remove_task, {NAME("name")}},
    {"task.keep", LIVE_WORKER, method_keep_task, {NAME("name"), BOOLEAN("keep")}},
    {"preset.list", LIVE_WORKER, method_list_presets, {NAME("name")}},
    {"preset.save", LIVE_WORKER, method_save_preset, {NAME("name"), NAME("preset")}},
    {"preset.apply", LIVE_WORKER, method_apply_preset, {NAME("name"), NAME("preset")}},
    {"preset.remove", LIVE_WORKER, method_remove_preset, {NAME("name"), NAME("preset")}},
    {"probe.open", LIVE_WORKER, method_open_probe, {NAME("name"), NAME("wire")}},
    {"probe.close", LIVE_WORKER, method_close_probe, {NUMBER("probe")}},
};

static bool params_check(Call *call)
{
    Problem problem;
    return members_check(call->params, call->method->params, &problem) ||
           call_refuse(call, kdspBadArgument, "%s: %s", call->method->name, problem.text);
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
