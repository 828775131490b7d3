/* A task file as plain JSON, for editors. */
#ifndef RTM_TASKFILE_OUTLINE_H
#define RTM_TASKFILE_OUTLINE_H

#include <rtm/taskfile.h>

/* Leaves the file with rtmd, less its values, which rtmd has anyway. */
DSPError outline_send(DSPTask *task, const DSPTaskFile *file);

#endif
