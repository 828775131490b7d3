#include "task_argument.h"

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

Status task_option_read(const char *path, DSPTaskFile **file, DSPTaskFileInfo *info)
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
