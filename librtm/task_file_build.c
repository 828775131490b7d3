/* From a task file to a running task at a patch point. */
#include "last_error.h"
#include "sized.h"

#include <graph/load.h>
#include <graph/strict.h>
#include <json/json.h>
#include <rtm/info.h>
#include <rtm/section.h>

typedef struct Side {
    DSPSection *section;
    uint32_t channels;
} Side;

static DSPError point_find_signal(DSPDevice *device, DSPPatchPoint point, DSPSection **signal)
{
    return point < kdspPlayPoint ? StdSndGetStreamSections(device, signal, NULL)
                                 : StdSndGetStreamSections(device, NULL, signal);
}

/* Replaces all of the signal with fewer channels. The open inputs of a `pass` are the silence. */
static DSPError output_widen(DSPTask *task, const DSPTaskFile *file, const DSPBuildOptions *options,
                             Side output, Side signal)
{
    Loader loader;
    Pass pass = {0};
    DSPError error = loader_open(&loader, task, file, options);
    if (!error)
        error = loader_load_pass(&loader, NULL, signal.channels, 0, &pass);
    loader_close(&loader);
    if (!error)
        error = DSPConnectChannels(output.section, 0, pass.input, 0, output.channels,
                                   kdspAlignedConnection);
    return error ? error : DSPConnectSections(pass.output, signal.section, kdspIndirectConnection);
}

static DSPError output_deliver(DSPTask *task, const DSPTaskFile *file,
                               const DSPStartOptions *options, Side output, Side signal)
{
    bool sums = options->point == kdspPlayPoint;
    DSPConnection how = sums ? kdspDirectConnection : kdspIndirectConnection;
    if (output.channels > signal.channels)
        return error_set(kdspSectionsDoNotMatch,
                         "\"out\" has %u channels, and the device has %u; mix them down with a "
                         "`mixer`, or start `rtmd --channels %u`",
                         output.channels, signal.channels, output.channels);
    if (output.channels == signal.channels)
        return DSPConnectSections(output.section, signal.section, how);
    if (output.channels > 1)
        return sums ? DSPConnectChannels(output.section, 0, signal.section, 0, output.channels, how)
                    : output_widen(task, file, options->build, output, signal);
    DSPError error = kdspNoError;
    for (uint32_t channel = 0; !error && channel < signal.channels; channel++)
        error = DSPConnectChannels(output.section, 0, signal.section, channel, 1, how);
    return error;
}

static DSPError side_measure(Side *side)
{
    DSPSectionInfo info = {DSP_SIZED(DSPSectionInfo)};
    DSPError error = DSPGetSectionInfo(side->section, &info);
    side->channels = info.channels;
    return error;
}

/* The wire that makes "out" as wide as it is. */
static const Wire *out_find_widest(const Graph *graph)
{
    const Wire *widest = graph->out->inputs;
    for (const Wire *wire = widest; wire; wire = wire->next_input)
        if (wire->to.first + wire->to.count > widest->to.first + widest->to.count)
            widest = wire;
    return widest;
}

static DSPError task_wire(DSPDevice *device, DSPTask *task, const DSPTaskFile *file,
                          const DSPStartOptions *options, DSPBuildResult *built)
{
    Side signal = {0};
    DSPError error = point_find_signal(device, options->point, &signal.section);
    if (!error)
        error = DSPBuildTaskFile(task, file, signal.section, options->build, built);
    if (error || !built->output || !point_writes(options->point))
        return error;
    Side output = {built->output, 0};
    error = side_measure(&signal);
    if (!error)
        error = side_measure(&output);
    if (!error)
        error = output_deliver(task, file, options, output, signal);
    return error_locate(error, out_find_widest(&file->graph)->json);
}

static DSPError task_place(DSPTask *task, const DSPTaskFile *file, bool pinned)
{
    const cJSON *split = json_get(file->root, "split");
    DSPPlacement anywhere = {DSP_SIZED(DSPPlacement), .anywhere = true, .split = file->info.split};
    if (!pinned)
        return DSPSetTaskPlacement(task, &anywhere);
    if (split && file->info.split > 1)
        return node_fail(
            split, "a task that is pinned to one DSP cannot be split; do without one or the other");
    return kdspNoError;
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
    Problem cause = *error_last();
    DSPDisposeTask(task);
    *error_last() = cause;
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
    error = task_place(made, file, chosen.pinned);
    if (!error)
        error = task_wire(device, made, file, &chosen, &built);
    if (!error)
        error = outline_send(made, file);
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
