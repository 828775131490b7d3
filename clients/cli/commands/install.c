#include "common/install.h"
#include "base/session.h"
#include "base/task_argument.h"
#include "common/terminal/value.h"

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

static Status task_install(Install *install)
{
    Problem problem;
    DSPError error = install_start(install);
    if (install->old && !install->replace)
        return report_error(
            STATUS_BAD_INPUT,
            "a task named \"%s\" is already installed; use --replace, or --name for another name",
            install->name);
    if (error)
        return report_call(error);
    return report_unless(install_finish(install, &problem), &problem);
}

static Status install_run(const Arguments *arguments)
{
    const char *const *options = arguments->options;
    DSPTaskFile *file = NULL;
    DSPTaskFileInfo info = {DSP_SIZED(DSPTaskFileInfo)};
    Pin pin = {0};
    Install install = {.name = options[NAME] ? options[NAME] : info.name,
                       .replace = options[REPLACE],
                       .keep = options[KEEP],
                       .hear = session_print_warning};

    Status status = point_read(options[AT], &install.point);
    if (!status)
        status = task_argument_describe(arguments->operands[0], &file, &info);
    if (!status)
        status = pin_read(&pin, options[DSP], &info);
    if (!status)
        status = pin_sign_in(&pin, arguments, &install.device);
    install.file = file;
    install.pinned = pin.given;
    install.dsp = pin.dsp;
    if (!status)
        status = task_install(&install);
    session_close(install.device);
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
