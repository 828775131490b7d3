/* The live view in a terminal. */
#ifndef RTM_CLI_TOP_H
#define RTM_CLI_TOP_H

#include "base/command.h"

/* Returns after `q`, an interrupt or a hang-up, with the terminal as it was. */
Status top_show(const Arguments *arguments);

#endif
