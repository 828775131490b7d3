/* What a script can do besides sending requests. */
#ifndef RTM_TESTS_FUZZ_DIRECTIVES_H
#define RTM_TESTS_FUZZ_DIRECTIVES_H

#include "script.h"

/* `line` starts with "!". One that is not known does nothing. */
void directive_obey(Script *script, const char *line);

#endif
