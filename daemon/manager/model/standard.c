#include "standard.h"

#include "orders.h"
#include "section.h"

#include <wire/protocol.h>

static const Rank point_ranks[] = {
    [kdspInputPoint] = RANK_INPUT,
    [kdspPreprocessPoint] = RANK_PREPROCESS,
    [kdspRecordPoint] = RANK_RECORD,
    [kdspPlayPoint] = RANK_PLAY,
    [kdspPostprocessPoint] = RANK_POSTPROCESS,
    [kdspOutputPoint] = RANK_OUTPUT,
};

Insertion standard_insertion(const Manager *manager, DSPPatchPoint point)
{
    Insertion insertion = {kdspRealTimeList, NULL, point_ranks[point]};
    LIST_EACH (Task, task, &manager->tasks[kdspRealTimeList], link) {
        insertion.next = task;
        if (task->standing.rank > insertion.rank)
            break;
    }
    return insertion;
}

DSPPatchPoint standard_point_of(const Task *task)
{
    for (DSPPatchPoint point = kdspInputPoint; point <= kdspOutputPoint; point++)
        if (task->standing.list == kdspRealTimeList && task->standing.rank == point_ranks[point])
            return point;
    return kdspNoPoint;
}

static double latency_to_itb(const Task *task)
{
    double longest = 0;
    EACH_TASK_WIRE (wire, section, task)
        if (wire->outgoing && section_is_itb(wire->other))
            longest = fmax(longest, section->module->arrival + section->module->design.latency);
    return longest;
}

uint64_t standard_latency(const Manager *manager, DSPPatchPoint point)
{
    double samples = 0;
    LIST_EACH (Task, task, &manager->tasks[kdspRealTimeList], link)
        if (task->standing.rank == point_ranks[point] && task->run.active &&
            !task->replacement.successor)
            samples += latency_to_itb(task) + task->placement.latency * manager->gear.frame;
    return (uint64_t)llround(samples);
}

const Section *standard_itb_for(const Manager *manager, const Task *task)
{
    DSPPatchPoint point = standard_point_of(task);
    if (point == kdspPreprocessPoint)
        return manager->sound_input;
    return point == kdspPlayPoint || point == kdspPostprocessPoint ? manager->sound_output : NULL;
}

/* Why the wire may not be written at this rank, or NULL. */
static const char *check_write(const Manager *manager, Rank rank, const Wire *wire)
{
    if (wire->other == manager->sound_input && rank != RANK_PREPROCESS)
        return "only a task at preprocess may write the sound input";
    if (wire->other != manager->sound_output || rank == RANK_POSTPROCESS)
        return NULL;
    if (rank != RANK_PLAY)
        return "only a task at play or postprocess may write the sound output";
    return wire->indirect ? "a task there must add to the mix, by a direct connection" : NULL;
}

bool standard_check_writes(const Manager *manager, const Task *task, Problem *problem)
{
    EACH_TASK_WIRE (wire, section, task) {
        const char *fault = check_write(manager, task->standing.rank, wire);
        if (fault && section_is_output(section))
            return problem_set(problem, kdspBadConnection, "%s cannot go at %s: %s", task->name,
                               point_names[standard_point_of(task)], fault);
    }
    return true;
}

void standard_set_levels(Manager *manager, Levels levels)
{
    manager->kept_changed |= levels.attenuation_db != manager->levels.attenuation_db ||
                             levels.mute != manager->levels.mute;
    manager->levels = levels;
    manager->orders.levels = true;
    manager_notify(manager, (Notice){.kind = kdspVolumeMessage},
                   "the volume is %g dB%s, and the monitor gain %g", 0 - levels.attenuation_db,
                   levels.mute ? ", muted" : "", levels.monitor_gain);
}
