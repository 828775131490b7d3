/* Builds a task's modules and connections from JSON: a task file, or a kept task that lists them.
 *
 * Module types and hooks take a while, so the caller drives it:
 *
 *     builder_from_file or builder_from_kept
 *     while builder_wanted_use gives a name:   look it up, then builder_add_type
 *     builder_begin
 *     while builder_draft adds a draft:        have its hooks run, then builder_adopt
 *     builder_connect
 *
 * Other changes may be made to the model before each builder_draft. Each call that fails describes
 * the Problem that the builder was made with. Follow it with builder_undo. */
#pragma once

#include "draft.h"

#include <graph/build.h>

typedef struct Builder {
    Manager *manager;
    Problem *problem;
    DSPTaskFile file; /* it has a `root`, unless a kept task lists its modules */
    const cJSON *kept;

    ARRAY(ModuleType *) types; /* one for each module of the JSON, and then that of `pass` */
    const cJSON *module;       /* of the JSON: the next to be looked up, or to be loaded */
    char *use;

    BuildSite site;
    Build *build;
    const ModuleLoad *load;
    uint32_t task, signal; /* handles */
    size_t first, count;   /* the modules that the task had before, and those added since */
    Section *output;       /* the file's "out", once it is connected; or NULL */
} Builder;

/* Each sets `*builder`, which must be freed even after a failure. `folder` may be NULL. `kept` has
 * passed kept_check_task, and outlasts the builder. */
bool builder_from_file(Builder **builder, Manager *manager, const char *text, const char *folder,
                       Problem *problem);
bool builder_from_kept(Builder **builder, Manager *manager, const cJSON *kept, Problem *problem);
void builder_free(Builder *builder);

/* NULL once all types are known. */
const char *builder_wanted_use(const Builder *builder);
/* A `type` of NULL means that the lookup failed, and that the Problem says why. */
bool builder_add_type(Builder *builder, ModuleType *type);

/* The file's "in" is `input`, or with NULL silence. At a `point`, "in" is that point's signal,
 * "out" goes to it, and the file becomes the task's outline. `scale` and `rate` are
 * DSPBuildOptions'. */
bool builder_begin(Builder *builder, Task *task, Section *input, DSPPatchPoint point,
                   uint32_t scale, double rate);

/* The task that was given to builder_begin, or NULL if there is none any more. */
Task *builder_task(const Builder *builder);

bool builder_draft(Builder *builder, Drafts *drafts);
bool builder_adopt(Builder *builder, Drafts *drafts);
bool builder_connect(Builder *builder);

/* Unloads what was loaded, and adds to the Problem the module or the wire at fault. */
void builder_undo(Builder *builder);
