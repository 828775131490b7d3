/* The latency and the tail of a graph. rtmd delays the inputs of a module to match the latest. */
#include "build.h"

#include <math.h>

static void stage_time(const Build *build, Stage *stage, bool with_loops)
{
    double latency = 0;
    double tail = 0;
    double loop_end = 0;
    for (const Wire *wire = stage->entry->inputs; wire; wire = wire->next_input) {
        const Stage *source = stage_of(build, wire->from.entry);
        if (!link_of(build, wire)->to || (wire->delayed && !with_loops))
            continue;
        if (wire->delayed) {
            loop_end =
                fmax(loop_end, source->path_latency + source->path_tail + build->loader.frame);
        } else {
            latency = fmax(latency, source->path_latency);
            tail = fmax(tail, source->path_tail);
        }
    }
    stage->path_latency = latency + stage->latency;
    stage->path_tail = fmax(tail, loop_end - latency) + stage->tail;
}

static uint32_t samples_whole(double samples)
{
    return samples < UINT32_MAX ? (uint32_t)samples : UINT32_MAX;
}

/* How long a loop rings depends on its gain, which nothing declares. The second turn here allows
 * for the sound going round once more. */
void timing_measure(Build *build, DSPBuildResult *result)
{
    for (int turn = 0; turn < 2; turn++)
        for (size_t i = 0; i < build->graph->modules; i++)
            stage_time(build, stage_of(build, build->graph->order[i]), turn > 0);
    stage_time(build, build->out, false);
    result->latency = samples_whole(round(build->out->path_latency));
    result->tail = samples_whole(ceil(build->out->path_tail));
}
