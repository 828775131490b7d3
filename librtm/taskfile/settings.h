/* A module's "set", seen beside `parameters`, the array in the module's description. rtmd is the
 * one that checks the values. */
#ifndef RTM_TASKFILE_SETTINGS_H
#define RTM_TASKFILE_SETTINGS_H

#include "contents.h"

/* As JSON, with file names made absolute. To be freed with cJSON_free; NULL if memory ran out. */
char *settings_print(const DSPTaskFile *file, const Entry *entry, const cJSON *parameters);

/* Rewords the last error, a kdspBadParameter, so that it points into the file. */
DSPError settings_locate_error(const Entry *entry, const cJSON *parameters);

#endif
