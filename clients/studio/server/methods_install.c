/* Installing a task, or replacing one. */
#include "blame.h"
#include "graph.h"
#include "live.h"
#include "methods.h"

enum {
    FADE_PATIENCE_MS = 5000, /* the fade waits for frames, which a sound server may hold up */
};

typedef struct Takeover {
    Call *call;
    const DSPTask *task;
    bool heard, over;
} Takeover;

static void takeover_hear(const DSPMessage *message, void *context)
{
    Takeover *takeover = context;
    live_hear(message, takeover->call->live);
    takeover->heard = true;
    takeover->over |= message->kind == kdspMessagesLostMessage;
    if (message->task != takeover->task)
        return;
    if (message->kind == kdspReplacementFailedMessage)
        blame_fault(takeover->call, message->text);
    takeover->over |= takeover->call->error || message->kind == kdspTaskReplacedMessage;
}

/* A new task that faults in the fade is a refusal. A stepped clock's frames are not ours to run. */
static bool takeover_await(Call *call, DSPDevice *device, const DSPTask *task)
{
    Takeover takeover = {call, task, .heard = true};
    DSPDeviceInfo info = {DSP_SIZED(DSPDeviceInfo)};
    DSPError error = DSPUpdateCPUDeviceInfo(device, &info);
    while (!error && !info.stepped && !takeover.over && takeover.heard) {
        takeover.heard = false;
        error = DSPDispatchMessages(device, FADE_PATIENCE_MS, takeover_hear, &takeover);
    }
    return !call->error && call_check(call, error);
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

static bool task_detach(Call *call, DSPTask *task)
{
    if (call_check(call, DSPDetachTask(task, 0)))
        return true;
    DSPDisposeTask(task);
    return false;
}

/* A pin may be there to keep a plugin apart, so it holds unless the file asks to be split. */
static DSPError pin_inherit(DSPDevice *device, const DSPTaskInfo *old, const cJSON *file,
                            DSPStartOptions *options)
{
    char params[64];
    options->pinned = options->replaces && old->pinned && json_number(file, "split", 0) <= 1;
    snprintf(params, sizeof params, "{\"protocol\": 1, \"dsp\": %zu}",
             options->pinned ? old->dsp : 0);
    return DSPCall(device, "client.open", params, NULL);
}

static bool task_install(Call *call, DSPDevice *device, const DSPTaskFile *file)
{
    const cJSON *json = json_get(call->params, "file");
    const char *name = json_get(json, "name") ? json_string(json, "name") : GRAPH_FILE_NAME;
    DSPStartOptions options = {DSP_SIZED(DSPStartOptions), .name = name};
    DSPTaskInfo old = {DSP_SIZED(DSPTaskInfo)};
    if (DSPFindTask(device, name, &options.replaces) || DSPGetTaskInfo(options.replaces, &old) ||
        !old.detached)
        options.replaces = NULL;

    if (!call_check(call, pin_inherit(device, &old, json, &options)))
        return false;

    DSPTask *task = NULL;
    call->live->echo = (Echo){kdspTaskInsertedMessage, name};
    DSPError error = DSPStartTaskFile(device, file, &options, &task, NULL);
    if (!blame_check_file(call, error, json)) {
        if (error == kdspNotEnoughGPB && !json_get(call->error, "module"))
            costliest_blame(call, device, file);
        return false;
    }
    if (!options.replaces)
        return task_detach(call, task);
    /* It is kept already if the old one was, but this returns once it is on the disk. */
    return takeover_await(call, device, task) &&
           (!old.kept || call_check(call, DSPKeepTask(task, true)));
}

bool method_install_task(Call *call)
{
    DSPTaskFile *file = graph_parse(call);
    DSPDevice *device = file ? live_require(call) : NULL;
    bool installed = device && task_install(call, device, file);
    DSPDisposeTaskFile(file);
    return installed;
}
