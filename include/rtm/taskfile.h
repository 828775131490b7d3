/* Task files: a task described in JSON, as docs/task-file.md says. */
#ifndef RTM_TASKFILE_H
#define RTM_TASKFILE_H

#include <rtm/sound.h>

DSP_BEGIN_DECLS

DSP_END_DECLS

#endif
