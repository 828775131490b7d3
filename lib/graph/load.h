/* Loading modules into a task, in a way that can be undone. */
#ifndef RTM_TASKFILE_LOAD_H
#define RTM_TASKFILE_LOAD_H

#include "task_file.h"

typedef struct Loader {
    const DSPTaskFile *file;
    DSPTask *task;
    DSPBuildOptions options;
    double rate, frame;  /* of the task's modules, unless they give a rate */
    uint32_t channels;   /* of the device */
    cJSON *descriptions; /* by `use`, so that each module is asked about once */
    DSPModule **modules; /* loaded so far */
    size_t count, room;
} Loader;

/* A `pass` module. */
typedef struct Pass {
    DSPSection *input, *output;
} Pass;

/* `options` is the caller's, and may be NULL. Close it even after a failure. */
DSPError loader_open(Loader *loader, DSPTask *task, const DSPTaskFile *file,
                     const DSPBuildOptions *options);
void loader_close(Loader *loader);

/* An error of these two points into the file. The description lasts until the loader is closed. */
DSPError loader_describe(Loader *loader, const Entry *entry, const cJSON **description);
DSPError loader_load(Loader *loader, const Entry *entry, uint32_t channels, DSPModule **module);

/* `id` may be NULL, and `rate` 0. */
DSPError loader_load_pass(Loader *loader, const char *id, uint32_t channels, double rate,
                          Pass *pass);

/* Unloads all that it has loaded, and leaves the last error as it was. */
void loader_undo(Loader *loader);

/* Puts the place of `value` before the last error, whose code is `error`. */
DSPError error_locate(DSPError error, const cJSON *value);

#endif
