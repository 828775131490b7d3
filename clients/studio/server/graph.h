/* Task files as the page has them: plain JSON with nothing left implicit. */
#pragma once

#include "call.h"

/* What librtm's errors call a file that came from the canvas. */
#define GRAPH_FILE_NAME "graph"

/* The call's "file", less its name: a task may have one that no file may. Free it with
 * DSPDisposeTaskFile. */
DSPTaskFile *graph_parse(Call *call);

/* Gives a chain its wires, and spells its values out. `device` describes the modules.
 * One that it does not know is left for file.check to refuse, so that the file still opens.
 * False if it has a value that no control could show or mend. */
bool graph_complete(cJSON *file, DSPDevice *device);

/* The id, estimate and channels of each of the task's modules, as an array. */
cJSON *graph_estimate_modules(DSPTask *task);
