#include "base/task_argument.h"
#include "common/terminal/text.h"

#include <stdlib.h>
#include <string.h>

/* Line by line, so that the line ends stay and a path's odd characters are escaped. */
static Status task_print(const DSPTaskFile *file)
{
    char *text = strdup(DSPGetTaskFileText(file));
    if (!text)
        return report_error(STATUS_FAILED, "the program is out of memory");
    for (char *rest = text; rest && *rest;)
        text_print_json(strsep(&rest, "\n"));
    free(text);
    return STATUS_DONE;
}

static Status import_run(const Arguments *arguments)
{
    const char *path = arguments->operands[0];
    DSPTaskFile *file = NULL;
    DSPTaskFileInfo info = {DSP_SIZED(DSPTaskFileInfo)};
    Status status = task_argument_describe(path, &file, &info);
    if (!status && !info.imported)
        status = report_error(STATUS_BAD_INPUT, "%s is a task file already; use it as it is", path);
    if (!status)
        status = task_print(file);
    DSPDisposeTaskFile(file);
    return status;
}

const Command import_command = {
    .name = "import",
    .operands = "FILE",
    .least = 1,
    .most = 1,
    .summary = "Print the task file for an EQ export",
    .details = "FILE comes from Equalizer APO, AutoEq or Room EQ Wizard. Every command that takes\n"
               "a TASK also takes such a file as it is; import one to edit it or add to it.",
    .run = import_run,
};
