#include "common/terminal/value.h"
#include "pin.h"
#include "session.h"
#include "task_argument.h"

enum {
    NAME,
    AT,
    DSP,
    KEEP,
    REPLACE,
};

#define POINT_NAME(SYMBOL, NUMBER, TEXT) TEXT,

static const char *const point_names[] = {DSP_PATCH_POINTS(POINT_NAME) NULL};

static Status point_read(const char *text, DSPPatchPoint *point)
{
    int index = -1;
    Status status = value_choice("--at", text, point_names, &index);
    if (index >= 0)
        *point = (DSPPatchPoint)(kdspInputPoint + index);
    return status;
}

/* NULL if there is none. */
static DSPTask *installed_find(DSPDevice *device, const char *name, bool *kept)
{
    DSPTask *task = NULL;
    DSPTaskInfo info = {DSP_SIZED(DSPTaskInfo)};
    if (DSPFindTask(device, name, &task) || DSPGetTaskInfo(task, &info) || !info.detached)
        return NULL;
    *kept |= info.kept;
    return task;
}

typedef struct Takeover {
    const DSPTask *task;
    bool over;
    Status status;
} Takeover;

static void takeover_hear(const DSPMessage *message, void *context)
{
    Takeover *takeover = context;
    session_print_warning(message, NULL);
    if (message->task != takeover->task)
        return;
    if (message->kind == kdspReplacementFailedMessage)
        takeover->status = report_error(STATUS_FAILED, "%s", message->text);
    takeover->over |=
        message->kind == kdspReplacementFailedMessage || message->kind == kdspTaskReplacedMessage;
}

/* With the stepped clock the fade waits for frames, which are not ours to run. */
static Status takeover_await(DSPDevice *device, const DSPTask *task)
{
    Takeover takeover = {task, false, STATUS_DONE};
    DSPDeviceInfo info = {DSP_SIZED(DSPDeviceInfo)};
    DSPError error = DSPUpdateCPUDeviceInfo(device, &info);
    while (!error && !info.stepped && !takeover.over)
        error = DSPDispatchMessages(device, -1, takeover_hear, &takeover);
    return error ? report_call(error) : takeover.status;
}

static Status task_install(DSPDevice *device, const DSPTaskFile *file, DSPStartOptions options,
                           const Arguments *arguments)
{
    bool keeps = arguments->options[KEEP];
    options.replaces = installed_find(device, options.name, &keeps);
    if (options.replaces && !arguments->options[REPLACE])
        return report_error(
            STATUS_BAD_INPUT,
            "a task named \"%s\" is already installed; use --replace, or --name for another name",
            options.name);
    DSPTask *task = NULL;
    DSPError error = options.replaces ? DSPWatchMessages(device, true) : kdspNoError;
    if (!error)
        error = DSPStartTaskFile(device, file, &options, &task, NULL);
    if (!error && !options.replaces)
        error = DSPDetachTask(task, arguments->options[REPLACE] ? kdspReplaceDetached : 0);
    Status status = !error && options.replaces ? takeover_await(device, task) : report_call(error);
    /* This returns once the task is on the disk. */
    return status || !keeps ? status : report_call(DSPKeepTask(task, true));
}

static Status install_run(const Arguments *arguments)
{
    DSPTaskFile *file = NULL;
    DSPDevice *device = NULL;
    Pin pin = {0};
    DSPTaskFileInfo info = {DSP_SIZED(DSPTaskFileInfo)};
    const char *name = arguments->options[NAME];
    DSPStartOptions options = {DSP_SIZED(DSPStartOptions), .name = name ? name : info.name};

    Status status = point_read(arguments->options[AT], &options.point);
    if (!status)
        status = task_option_read(arguments->operands[0], &file, &info);
    if (!status)
        status = pin_read(&pin, arguments->options[DSP], &info);
    if (!status)
        status = pin_sign_in(&pin, arguments, &device);
    options.pinned = pin.given;
    if (!status)
        status = task_install(device, file, options, arguments);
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
            [DSP] = PIN_OPTION,
            [KEEP] = {"--keep", NULL, "Bring it back, as it then is, whenever rtmd starts"},
            [REPLACE] = {"--replace", NULL, "Cross-fade from an installed task of the same name"},
        },
    .choices = point_names,
    .run = install_run,
};
