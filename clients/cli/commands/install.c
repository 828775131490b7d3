#include "session.h"
#include "task_argument.h"
#include "value.h"

enum {
    NAME,
    AT,
    REPLACE,
};

#define POINT_NAME(SYMBOL, NUMBER, TEXT) TEXT,

static Status point_read(const char *text, DSPPatchPoint *point)
{
    static const char *const names[] = {DSP_PATCH_POINTS(POINT_NAME) NULL};
    int index = -1;
    Status status = value_choice("--at", text, names, &index);
    if (index >= 0)
        *point = (DSPPatchPoint)(kdspInputPoint + index);
    return status;
}

/* NULL if there is none. */
static DSPTask *installed_find(DSPDevice *device, const char *name)
{
    DSPTask *task = NULL;
    DSPTaskInfo info = {DSP_SIZED(DSPTaskInfo)};
    if (DSPFindTask(device, name, &task) || DSPGetTaskInfo(task, &info) || !info.detached)
        return NULL;
    return task;
}

/* In one frame, so that the signal never passes through both tasks, or through neither. */
static DSPError tasks_exchange(DSPDevice *device, DSPTask *old, DSPTask *task)
{
    DSPError error = DSPTaskToSynchronize(old, 0, false);
    if (!error)
        error = DSPTaskToSynchronize(task, 0, true);
    return error ? error : DSPSynchronizeTasks(device);
}

static Status task_install(DSPDevice *device, const DSPTaskFile *file, DSPStartOptions options,
                           bool replace)
{
    DSPTask *old = installed_find(device, options.name);
    if (old && !replace)
        return report_error(STATUS_BAD_INPUT,
                            "a task named \"%s\" is already installed; use --replace, or --name "
                            "for another name",
                            options.name);
    DSPTask *task = NULL;
    options.inactive = old != NULL;
    DSPError error = DSPStartTaskFile(device, file, &options, &task, NULL);
    if (!error && old)
        error = tasks_exchange(device, old, task);
    if (!error)
        error = DSPDetachTask(task, replace);
    return report_call(error);
}

static Status install_run(const Arguments *arguments)
{
    DSPTaskFile *file = NULL;
    DSPDevice *device = NULL;
    DSPTaskFileInfo info = {DSP_SIZED(DSPTaskFileInfo)};
    const char *name = arguments->options[NAME];
    DSPStartOptions options = {DSP_SIZED(DSPStartOptions), .name = name ? name : info.name};

    Status status = point_read(arguments->options[AT], &options.point);
    if (!status)
        status = task_argument_read(arguments->operands[0], &file);
    if (!status)
        status = report_call(DSPGetTaskFileInfo(file, &info));
    if (!status)
        status = report_call(session_open(arguments, &device));
    if (!status)
        status = task_install(device, file, options, arguments->options[REPLACE]);
    session_close(device);
    DSPDisposeTaskFile(file);
    return status;
}

const Command install_command = {
    .name = "install",
    .operands = "TASK",
    .least = 1,
    .most = 1,
    .summary = "Start a task that outlives this command",
    .options =
        {
            [NAME] = {"--name", "NAME", "Use this name, and not the file's"},
            [AT] = {"--at", "POINT", "input, preprocess, record, play, postprocess or output"},
            [REPLACE] = {"--replace", NULL, "Take over from an installed task of the same name"},
        },
    .run = install_run,
};
