/* Reading the command line. */
#ifndef RTM_CLI_INVOCATION_H
#define RTM_CLI_INVOCATION_H

#include "command.h"

typedef struct Invocation {
    const Command *command; /* may be NULL with `help` or `version` */
    Arguments arguments;
    bool help, version;
} Invocation;

/* `words` follow the program's name, and end with NULL. Options may stand anywhere. */
Status invocation_read(Invocation *invocation, char *const *words);

#endif
