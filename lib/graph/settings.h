/* A module's "set", seen beside `parameters`, the array in the module's description. rtmd is the
 * one that checks the values. */
#ifndef RTM_TASKFILE_SETTINGS_H
#define RTM_TASKFILE_SETTINGS_H

#include "task_file.h"

/* With file names made absolute. To be deleted; NULL if memory ran out. */
cJSON *settings_copy(const DSPTaskFile *file, const Entry *entry, const cJSON *parameters);

/* Rewords the last error, a kdspBadParameter, so that it points into the file. */
DSPError settings_locate_error(const Entry *entry, const cJSON *parameters);

#endif
