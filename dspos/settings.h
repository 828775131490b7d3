/* From parameter values, as the DSP socket carries them, to a module's own settings struct. */
#pragma once

#include "memory.h"

#include <rtm/module.h>
#include <wire/dsp_socket.h>

/* The struct and all that it points to are in `arena`. NULL if that runs out, or with the
 * refusal in `reply` if a file is out of bounds. */
void *settings_decode(const DSPModuleDescriptor *descriptor, const void *cells, size_t bytes,
                      Arena *arena, DesignReply *reply);
