/* What a script can do besides sending requests. */
#pragma once

#include "script.h"

/* `line` starts with "!". One that is not known does nothing. */
void directive_obey(Script *script, const char *line);
