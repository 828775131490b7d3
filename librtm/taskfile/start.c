/* From a task file to a running task at a patch point. */
#include "last_error.h"
#include "load.h"
#include "sized.h"

#include <rtm/section.h>

static DSPError point_find_signal(DSPDevice *device, DSPPatchPoint point, DSPSection **signal)
{
    return point < kdspPlayPoint ? StdSndGetStreamSections(device, signal, NULL)
                                 : StdSndGetStreamSections(device, NULL, signal);
}

static DSPError task_wire(DSPDevice *device, DSPTask *task, const DSPTaskFile *file,
                          const DSPStartOptions *options, DSPBuildResult *built)
{
    DSPSection *signal = NULL;
    DSPError error = point_find_signal(device, options->point, &signal);
    if (!error)
        error = DSPBuildTaskFile(task, file, signal, options->build, built);
    if (error || !built->output || !point_writes(options->point))
        return error;
    bool sums = options->point == kdspPlayPoint;
    error = DSPConnectSections(built->output, signal,
                               sums ? kdspDirectConnection : kdspIndirectConnection);
    return error_locate(error, file->entries[file->count - 1].json);
}

static DSPError task_launch(DSPTask *task, const DSPTaskFile *file, const DSPStartOptions *options)
{
    DSPError error = DSPSetTaskFaultAction(task, file->info.on_fault);
    if (!error && options->replaces)
        return StdSndReplaceTask(task, options->replaces, options->point);
    if (!error)
        error = StdSndInsertTask(task, options->point);
    if (!error && !options->inactive)
        error = DSPSetTaskActive(task);
    return error;
}

static DSPError options_read(DSPStartOptions *options, const DSPStartOptions *given,
                             const DSPTaskFile *file)
{
    DSPError error = sized_read(options, sizeof *options, given);
    if (!options->name)
        options->name = file->info.name;
    if (!options->point)
        options->point = file->info.point;
    return error;
}

static void task_discard(DSPTask *task)
{
    LastError cause = error_save();
    DSPDisposeTask(task);
    error_restore(&cause);
}

DSPError DSPStartTaskFile(DSPDevice *device, const DSPTaskFile *file,
                          const DSPStartOptions *options, DSPTask **task, DSPBuildResult *result)
{
    if (!file)
        return error_missing("file");
    DSPStartOptions chosen;
    DSPTask *made = NULL;
    DSPError error = options_read(&chosen, options, file);
    if (!error && result)
        error = sized_check(result, "result");
    if (!error)
        error = DSPNewTask(device, chosen.name, &made);
    if (error)
        return error;

    DSPBuildResult built = {DSP_SIZED(DSPBuildResult)};
    error = task_wire(device, made, file, &chosen, &built);
    if (!error)
        error = task_launch(made, file, &chosen);
    if (error) {
        task_discard(made);
        return error;
    }
    if (task)
        *task = made;
    if (result)
        sized_write(result, &built, sizeof built);
    return kdspNoError;
}
