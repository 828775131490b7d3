/* JSON values that remember where they were written. */
#pragma once

#include "source.h"

#include <cJSON.h>

/* Every value in a tree from parser_read is one of these, so cJSON's calls work on the tree. */
typedef struct Node {
    cJSON json;
    const Source *source;
    const cJSON *parent;
    size_t offset, key_offset; /* in the source's text */
} Node;

static inline const Node *node_of(const cJSON *value)
{
    return (const Node *)value;
}

/* Appends a value of no type yet to `parent`, which may be NULL. NULL if memory ran out. */
Node *node_new(const Source *source, cJSON *parent, size_t offset);

/* Puts the place of the value's key before a problem which is described already. */
DSPError node_locate(const cJSON *value, Problem *problem);

/* Each describes the source's problem, with the value's JSON path, and returns its code. */
DSPError node_fail_at(const cJSON *value, size_t offset, DSPError code, const char *cause);
/* kdspBadTaskFile, at the value itself. */
__attribute__((format(printf, 2, 3))) DSPError node_fail(const cJSON *value, const char *format,
                                                         ...);
/* The same for kdspSectionsDoNotMatch. */
__attribute__((format(printf, 2, 3))) DSPError node_mismatch(const cJSON *value, const char *format,
                                                             ...);

/* Follows a parameter's path, such as "bands.2.q", as far as it was written. `rest` gets the part
 * that was not. */
const cJSON *node_follow(const cJSON *value, const char *path, const char **rest);
