/* Loading a file's graph into a task. */
#include "build.h"

#include "last_error.h"
#include "sized.h"

#include <stdlib.h>

static DSPError build_run(Build *build, DSPSection *input)
{
    const Graph *graph = build->graph;
    build->stages = calloc(graph->count, sizeof(Stage));
    build->links = calloc(graph->wire_count + 1, sizeof(Link));
    if (!build->stages || !build->links)
        return error_no_memory();
    build->in = stage_of(build, graph->in);
    build->out = stage_of(build, graph->out);

    DSPError error = ports_describe(build, input);
    if (!error)
        error = links_resolve(build);
    if (!error)
        error = purpose_check(build);
    if (!error)
        error = stages_load(build);
    return error ? error : links_connect(build);
}

static void build_free(Build *build)
{
    for (size_t i = 0; build->stages && i < build->graph->count; i++)
        free(build->stages[i].ports);
    free(build->stages);
    free(build->links);
    loader_close(&build->loader);
}

DSPError DSPBuildTaskFile(DSPTask *task, const DSPTaskFile *file, DSPSection *input,
                          const DSPBuildOptions *options, DSPBuildResult *result)
{
    if (!task || !file)
        return error_missing(task ? "file" : "task");
    DSPError error = result ? sized_check(result, "result") : kdspNoError;
    if (error)
        return error;

    Build build = {.graph = &file->graph};
    error = loader_open(&build.loader, task, file, options);
    if (!error)
        error = build_run(&build, input);
    if (error) {
        loader_undo(&build.loader);
    } else if (result) {
        DSPBuildResult built = {.output = build.output};
        timing_measure(&build, &built);
        sized_write(result, &built, sizeof built);
    }
    build_free(&build);
    return error;
}
