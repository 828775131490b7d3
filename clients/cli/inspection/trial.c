#include "trial.h"

#include "base/session.h"
#include "base/task_argument.h"
#include "common/query.h"
#include "common/terminal/value.h"

static Status gear_choose(DSPPrivateOptions *gear, const Arguments *arguments)
{
    const char *const *options = arguments->options;
    DSPDeviceInfo live = {DSP_SIZED(DSPDeviceInfo)};
    DSPError error = DSPGetIndexedCPUDevice(arguments->socket, 0, &live);
    Status status = arguments->socket ? report_call(error) : STATUS_DONE;
    *gear = gear_imitate(&live);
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
    DSPPrivateOptions gear;
    Status status = gear_choose(&gear, arguments);
    if (!status)
        status = task_argument_describe(arguments->operands[0], &trial->file, &trial->task);
    if (status)
        return status;
    trial->live_dsps = (uint32_t)gear.dsps;
    gear.dsps = 1;
    DSPError error = DSPOpenPrivateDevice(&gear, &trial->device);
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
