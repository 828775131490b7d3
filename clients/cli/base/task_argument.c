#include "task_argument.h"

#include "common/terminal/value.h"

#include <string.h>

Status task_argument_read(const char *path, DSPTaskFile **file)
{
    Status status = report_call(DSPReadTaskFile(path, file));
    for (const char *line = status ? "" : DSPGetTaskFileWarnings(*file); *line;) {
        size_t length = strcspn(line, "\n");
        report_warning("%.*s", (int)length, line);
        line += length + (line[length] == '\n');
    }
    return status;
}

Status task_argument_describe(const char *path, DSPTaskFile **file, DSPTaskFileInfo *info)
{
    if (!path)
        return STATUS_DONE;
    Status status = task_argument_read(path, file);
    return status ? status : report_call(DSPGetTaskFileInfo(*file, info));
}

Status task_option_require_output(const DSPBuildResult *built)
{
    return built->output ? STATUS_DONE
                         : report_error(STATUS_BAD_INPUT, "--task needs a task that has an output");
}

Status pin_read(Pin *pin, const char *text, const DSPTaskFileInfo *task)
{
    *pin = (Pin){.given = text};
    Status status = value_count("--dsp", text, 0, kdspMaxDSPs - 1, &pin->dsp);
    if (status || !pin->given || task->split == 1 || task->split == kdspSplitAsNeeded)
        return status;
    return report_error(
        STATUS_BAD_INPUT,
        "--dsp keeps a task on one DSP, but %s has \"split\": %u; leave one of them out",
        task->name, task->split);
}

Status pin_sign_in(const Pin *pin, const Arguments *arguments, DSPDevice **device)
{
    DSPOpenOptions options = {DSP_SIZED(DSPOpenOptions), .socket = arguments->socket,
                              .index = pin->dsp};
    DSPDeviceInfo first = {DSP_SIZED(DSPDeviceInfo)};
    DSPError error = DSPOpenCPUDevice(&options, device);
    if (error != kdspNotFound || DSPGetIndexedCPUDevice(arguments->socket, 0, &first))
        return report_call(error);
    return report_error(STATUS_BAD_INPUT,
                        "there is no DSP %u: rtmd has %zu, numbered from 0; choose another with "
                        "--dsp, or start `rtmd --dsps %u`",
                        pin->dsp, first.count, pin->dsp + 1);
}
