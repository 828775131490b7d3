/* A task file once it has been checked. Each cJSON here is a Node, so errors can point at it. */
#pragma once

#include "graph.h"

#include <json/node.h>
#include <rtm/taskfile.h>

struct DSPTaskFile {
    Source source;
    char *folder;   /* absolute; or NULL, which leaves relative paths as they are */
    char *warnings; /* one a line, or NULL */
    cJSON *root;
    DSPTaskFileInfo info;
    Graph graph;
};

/* Parses `file->source`, checks it, and fills in `root`, `info` and `graph`. The caller has set the
 * default `info.name`. */
DSPError task_file_read(DSPTaskFile *file);

/* Frees all that the file holds, even after a failure. */
void task_file_free(DSPTaskFile *file);

/* For a problem that has its place in the file, names the module or the wire that is there. */
void task_file_blame(const DSPTaskFile *file, Problem *problem);

/* The file as DSPGetTaskFileJSON gives it. NULL if memory runs out. */
cJSON *task_file_make_strict(const DSPTaskFile *file, bool with_values);

/* Whether a task at this point can change the signal. */
static inline bool point_writes(DSPPatchPoint point)
{
    return point == kdspPreprocessPoint || point == kdspPlayPoint || point == kdspPostprocessPoint;
}
