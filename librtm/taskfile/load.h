/* Loading one entry's module, with its paths made absolute. */
#ifndef RTM_TASKFILE_LOAD_H
#define RTM_TASKFILE_LOAD_H

#include "contents.h"

typedef struct Loader {
    const DSPTaskFile *file;
    DSPTask *task;
    cJSON *descriptions; /* by `use`, so that each module is asked about once */
} Loader;

/* `options` gives the channels, scale and rate. An error points into the file. */
DSPError loader_load(Loader *loader, const Entry *entry, DSPModuleOptions options,
                     DSPModule **module);

/* Puts the place of `value` before the last error, whose code is `error`. */
DSPError error_locate(DSPError error, const cJSON *value);

#endif
