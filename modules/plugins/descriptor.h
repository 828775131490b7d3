/* Makes a module of a plugin. */
#pragma once

#include "plugin.h"

/* Once `calls` and the ports are filled in, makes the descriptor. The texts must last. */
bool plugin_describe(Plugin *plugin, const char *name, const char *summary, const char *file,
                     DSPResolution *resolution);
