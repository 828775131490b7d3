/* The live view in a terminal. */
#pragma once

#include "base/command.h"

/* Returns after `q`, an interrupt or a hang-up, with the terminal as it was. */
Status top_show(const Arguments *arguments);
