/* A TASK argument: a task file, or an equaliser's export. */
#ifndef RTM_CLI_TASK_ARGUMENT_H
#define RTM_CLI_TASK_ARGUMENT_H

#include "common/terminal/report.h"

/* Prints the file's warnings. */
Status task_argument_read(const char *path, DSPTaskFile **file);

#endif
