/* A task file once it has been checked. Each cJSON here is a Node, so errors can point at it. */
#ifndef RTM_TASKFILE_CONTENTS_H
#define RTM_TASKFILE_CONTENTS_H

#include "graph.h"

#include <json/node.h>
#include <rtm/taskfile.h>

struct DSPTaskFile {
    Source source;
    char *folder;   /* absolute */
    char *warnings; /* one a line, or NULL */
    cJSON *root;
    DSPTaskFileInfo info;
    Graph graph;
};

/* Checks `file->root`, and fills in the rest, which must be freed even after a failure. */
DSPError contents_read(DSPTaskFile *file);
void contents_free(DSPTaskFile *file);

/* Its parts, in the order that they are called. */
DSPError header_read(DSPTaskFile *file);
DSPError entries_read(DSPTaskFile *file);
DSPError wires_read(DSPTaskFile *file);
DSPError layout_check(const DSPTaskFile *file);

/* Whether a task at this point can change the signal. */
static inline bool point_writes(DSPPatchPoint point)
{
    return point == kdspPreprocessPoint || point == kdspPlayPoint || point == kdspPostprocessPoint;
}

#endif
