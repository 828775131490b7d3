#include "trial.h"

#include "base/session.h"
#include "base/task_argument.h"
#include "common/terminal/value.h"

static Status gear_copy_from_daemon(DSPPrivateOptions *gear, const char *socket)
{
    DSPDeviceInfo live = {DSP_SIZED(DSPDeviceInfo)};
    DSPError error = DSPGetIndexedCPUDevice(socket, 0, &live);
    if (error)
        return socket ? report_call(error) : STATUS_DONE;
    gear->rate = live.rate;
    gear->frame = live.frame;
    gear->channels = live.channels;
    gear->cache = live.cache;
    gear->dsps = live.count;
    return STATUS_DONE;
}

static Status gear_choose(DSPPrivateOptions *gear, const Arguments *arguments)
{
    const char *const *options = arguments->options;
    Status status = gear_copy_from_daemon(gear, arguments->socket);
    if (!status)
        status = value_count("--rate", options[TRIAL_RATE], kdspMinRate, kdspMaxRate, &gear->rate);
    if (!status)
        status =
            value_count("--frame", options[TRIAL_FRAME], kdspMinFrame, kdspMaxFrame, &gear->frame);
    if (!status)
        status =
            value_count("--channels", options[TRIAL_CHANNELS], 1, kdspMaxChannels, &gear->channels);
    return status;
}

Status trial_open(Trial *trial, const Arguments *arguments)
{
    *trial = (Trial){.task = {DSP_SIZED(DSPTaskFileInfo)}, .gear = {DSP_SIZED(DSPDeviceInfo)}};
    DSPPrivateOptions gear = {DSP_SIZED(DSPPrivateOptions), .no_admission = true};
    Status status = gear_choose(&gear, arguments);
    if (!status)
        status = task_argument_read(arguments->operands[0], &trial->file);
    if (status)
        return status;
    trial->live_dsps = (uint32_t)gear.dsps;
    gear.dsps = 1;
    DSPError error = DSPGetTaskFileInfo(trial->file, &trial->task);
    if (!error)
        error = DSPOpenPrivateDevice(&gear, &trial->device);
    if (!error)
        error = DSPUpdateCPUDeviceInfo(trial->device, &trial->gear);
    return report_call(error);
}

void trial_close(Trial *trial)
{
    session_close(trial->device);
    DSPDisposeTaskFile(trial->file);
}

bool trial_only_listens(const Trial *trial)
{
    DSPPatchPoint point = trial->task.point;
    return point == kdspInputPoint || point == kdspRecordPoint || point == kdspOutputPoint;
}
