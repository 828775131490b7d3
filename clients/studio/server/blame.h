/* Refusals that point at what is wrong on the canvas, where librtm points into a file. */
#pragma once

#include "call.h"

/* As call_check, and names the module and the parameter at fault. */
bool blame_check(Call *call, DSPError error);

/* The same for a call of librtm on `file`, which graph_parse has parsed. It names a wire too. */
bool blame_check_file(Call *call, DSPError error, const cJSON *file);

/* Refuses the call in the words of a message about a task that has stopped. */
void blame_fault(Call *call, const DSPMessage *message);

/* Names the module at fault in a call that has been refused. */
void blame_module(Call *call, const char *id);
