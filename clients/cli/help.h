/* --help, made from the table of commands. */
#ifndef RTM_CLI_HELP_H
#define RTM_CLI_HELP_H

#include "base/command.h"

/* With NULL, lists the commands. */
void help_print(const Command *command);

#endif
