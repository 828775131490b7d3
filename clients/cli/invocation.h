/* Reading the command line. */
#ifndef RTM_CLI_INVOCATION_H
#define RTM_CLI_INVOCATION_H

#include "command.h"

typedef struct Invocation {
    const Command *command; /* may be NULL with `help` or `version` */
    Arguments arguments;
    size_t operand_count, given_count;
    bool help, version;
} Invocation;

/* `words` follow the program's name, and end with NULL. Options may stand anywhere. It is called
 * once, and the arguments last as long as the program. */
Status invocation_read(Invocation *invocation, char *const *words);

#endif
