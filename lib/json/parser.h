/* JSON as people write it, with comments and trailing commas. cJSON's own parser keeps no
 * positions, and lets through repeated keys, trailing text and infinities. */
#pragma once

#include "node.h"

/* Makes a tree of Nodes that refer to `source`. Free it with cJSON_Delete, even after a failure.
 * Once the source is gone, it is still a tree for cJSON's calls.
 * `expected` says what the file should hold, for the error if it starts with no JSON at all. */
DSPError parser_read(const Source *source, const char *expected, cJSON **root);
