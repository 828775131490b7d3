/* A task file once it has been checked. Each cJSON here is a Node, so errors can point at it. */
#ifndef RTM_TASKFILE_CONTENTS_H
#define RTM_TASKFILE_CONTENTS_H

#include "node.h"

#include <rtm/taskfile.h>

/* Where a wire meets a module. */
typedef struct Port {
    const cJSON *end;    /* the wire's end; NULL where the chain is implied */
    const char *section; /* NULL: the module's main input or output */
} Port;

/* One item of "modules". */
typedef struct Entry {
    const cJSON *json, *set; /* `set` may be NULL */
    const char *use;
    char id[kdspNameSize];
    bool default_id;
    uint32_t channels; /* 0: those of what feeds it */
    double gpb_us;
    Port input, output;
} Entry;

struct DSPTaskFile {
    Source source;
    char *folder;   /* absolute */
    char *warnings; /* one a line, or NULL */
    cJSON *root;
    DSPTaskFileInfo info;
    Entry *entries; /* in the order that they run */
    size_t count;
    bool uses_in, uses_out; /* whether the chain starts at "in", and ends at "out" */
};

/* Checks `file->root`, and fills in the rest, which must be freed even after a failure. */
DSPError contents_read(DSPTaskFile *file);
void contents_free(DSPTaskFile *file);

/* Its parts, in the order that they are called. */
DSPError header_read(DSPTaskFile *file);
DSPError entries_read(DSPTaskFile *file);
DSPError wires_read(DSPTaskFile *file);

/* Gives a chain of no modules the one that passes its input on. */
void entries_fill_empty(DSPTaskFile *file);

/* Whether a task at this point can change the signal. */
static inline bool point_writes(DSPPatchPoint point)
{
    return point == kdspPreprocessPoint || point == kdspPlayPoint || point == kdspPostprocessPoint;
}

#endif
