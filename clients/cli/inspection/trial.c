#include "trial.h"

#include "common/terminal/value.h"
#include "session.h"
#include "task_argument.h"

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
        status = value_count("--rate", options[RIG_RATE], kdspMinRate, kdspMaxRate, &gear->rate);
    if (!status)
        status =
            value_count("--frame", options[RIG_FRAME], kdspMinFrame, kdspMaxFrame, &gear->frame);
    if (!status)
        status =
            value_count("--channels", options[RIG_CHANNELS], 1, kdspMaxChannels, &gear->channels);
    return status;
}

Status rig_open(Rig *rig, const Arguments *arguments)
{
    *rig = (Rig){.task = {DSP_SIZED(DSPTaskFileInfo)}, .gear = {DSP_SIZED(DSPDeviceInfo)}};
    DSPPrivateOptions gear = {DSP_SIZED(DSPPrivateOptions), .no_admission = true};
    Status status = gear_choose(&gear, arguments);
    if (!status)
        status = task_argument_read(arguments->operands[0], &rig->file);
    if (status)
        return status;
    rig->live_dsps = (uint32_t)gear.dsps;
    gear.dsps = 1;
    DSPError error = DSPGetTaskFileInfo(rig->file, &rig->task);
    if (!error)
        error = DSPOpenPrivateDevice(&gear, &rig->device);
    if (!error)
        error = DSPUpdateCPUDeviceInfo(rig->device, &rig->gear);
    return report_call(error);
}

void rig_close(Rig *rig)
{
    session_close(rig->device);
    DSPDisposeTaskFile(rig->file);
}

bool rig_only_listens(const Rig *rig)
{
    DSPPatchPoint point = rig->task.point;
    return point == kdspInputPoint || point == kdspRecordPoint || point == kdspOutputPoint;
}
