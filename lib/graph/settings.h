/* A module's "set", seen beside `parameters`, the array in the module's description. It is the host
 * that checks the values. */
#ifndef RTM_GRAPH_SETTINGS_H
#define RTM_GRAPH_SETTINGS_H

#include "task_file.h"

/* A copy in which file names are absolute. NULL if memory ran out. */
cJSON *settings_copy(const DSPTaskFile *file, const GraphEntry *entry, const cJSON *parameters);

/* Adds to a kdspBadParameter its place in the file, and the name that was probably meant. */
void settings_blame(const GraphEntry *entry, const cJSON *parameters, Problem *problem);

#endif
