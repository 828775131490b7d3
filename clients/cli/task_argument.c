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
