/* A TASK argument: a task file, or an equaliser's export. */
#ifndef RTM_CLI_TASK_ARGUMENT_H
#define RTM_CLI_TASK_ARGUMENT_H

#include "common/terminal/report.h"

/* Prints the file's warnings. */
Status task_argument_read(const char *path, DSPTaskFile **file);

/* The option --task of `play` and `record`. `info` comes with the command's defaults, and keeps
 * them if `path` is NULL. */
Status task_option_read(const char *path, DSPTaskFile **file, DSPTaskFileInfo *info);

/* Refuses that option's file, unless what was built of it has an output. */
Status task_option_require_output(const DSPBuildResult *built);

#endif
