/* Installing a task, or replacing one. */
#include "blame.h"
#include "common/install.h"
#include "graph.h"
#include "live.h"
#include "methods.h"

typedef struct Installing {
    Call *call;
    Install install;
} Installing;

/* A new task that faults in the fade is a refusal. */
static void installing_hear(const DSPMessage *message, void *context)
{
    Installing *installing = context;
    live_hear(message, installing->call->live);
    if (message->kind == kdspReplacementFailedMessage && message->task == installing->install.task)
        blame_fault(installing->call, message);
}

/* A task that is in no list needs no GPB, and its modules still have their estimates. */
static void costliest_blame(Call *call, DSPDevice *device, const DSPTaskFile *file)
{
    DSPTask *task = NULL;
    if (DSPNewTask(device, "estimate", &task))
        return;
    DSPBuildTaskFile(task, file, NULL, NULL, NULL);
    cJSON *modules = graph_estimate_modules(task);
    const cJSON *costliest = modules->child;
    for (const cJSON *module = modules->child; module; module = module->next)
        if (json_number(module, "estimate_ns", 0) > json_number(costliest, "estimate_ns", 0))
            costliest = module;
    blame_module(call, json_string(costliest, "id"));
    cJSON_Delete(modules);
    DSPDisposeTask(task);
}

static bool task_install(Call *call, DSPDevice *device, const DSPTaskFile *file)
{
    const cJSON *json = json_get(call->params, "file");
    const char *name = json_get(json, "name") ? json_string(json, "name") : GRAPH_FILE_NAME;
    Installing installing = {call,
                             {.device = device,
                              .dsp = call->live->dsp,
                              .file = file,
                              .name = name,
                              .replace = true,
                              .inherits_pin = true,
                              .is_watching = true,
                              .is_impatient = true,
                              .hear = installing_hear,
                              .context = &installing}};
    call->live->echo = (Echo){kdspTaskInsertedMessage, name};
    DSPError error = install_start(&installing.install);
    call->live->dsp = installing.install.dsp;
    if (!blame_check_file(call, error, json)) {
        if (error == kdspNotEnoughGPB && !json_get(call->error, "module"))
            costliest_blame(call, device, file);
        return false;
    }
    Problem problem;
    if (!install_finish(&installing.install, &problem) && !call->error)
        call_write_error(call, (DSPError)problem.code, "%s", problem.text);
    return !call->error;
}

bool method_install_task(Call *call)
{
    DSPTaskFile *file = graph_parse(call);
    DSPDevice *device = file ? live_require(call) : NULL;
    bool installed = device && task_install(call, device, file);
    DSPDisposeTaskFile(file);
    return installed;
}
