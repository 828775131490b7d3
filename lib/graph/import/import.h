/* Equalisers' exports, as docs/reference/import-formats.md defines them. One is read line by line
 * into a plan, and the plan is printed as a task file. */
#pragma once

#include <json/source.h>

typedef struct Included {
    char *identity; /* equal for all the paths of one file */
    char *data;
    size_t bytes;
} Included;

/* Gives up to `most` bytes of a file, or says why it cannot. The caller frees both members. */
typedef const char *IncludeLoader(const char *path, size_t most, Included *included);

/* The one that reads from the disk. */
IncludeLoader include_load;

/* If `source` is an export, gives it the text of a task file, with origins, and sets `warnings`:
 * each ends its line. Leaves what may be JSON as it is, and refuses anything else. `folder` is the
 * export's, and absolute. The result depends only on the text and on what `load` gives. */
DSPError import_translate(Source *source, const char *folder, IncludeLoader *load, char **warnings);
