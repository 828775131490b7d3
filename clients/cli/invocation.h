/* Reading the command line. */
#pragma once

#include "base/command.h"

typedef struct Invocation {
    const Command *command; /* may be NULL with `help` or `version` */
    Arguments arguments;
    size_t operand_count, given_count;
    bool help, version;
} Invocation;

/* Every command takes it. */
extern const Option socket_option;

/* A lone dash is a pipe, and "-6" is a number. */
bool word_is_option(const char *word);

/* One of the command's, which may be NULL, or socket_option; NULL if there is none. `word` may end
 * in "=VALUE". */
const Option *option_find(const Command *command, const char *word);

/* NULL if there is none. */
const Command *command_find(const char *name);

/* `words` follow the program's name, and end with NULL. Options may stand anywhere. It is called
 * once, and the arguments last as long as the program. */
Status invocation_read(Invocation *invocation, char *const *words);
