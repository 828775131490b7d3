#include "monitor.h"

#include "session.h"

#include <stream/stream.h>

/* Once is enough: on a loaded machine there may be many. */
static void monitor_note_gap(Monitor *monitor, const char *cause)
{
    if (monitor->exact)
        monitor->status = report_error(STATUS_FAILED, "%s", cause);
    else if (!monitor->warned)
        report_warning("the sound has a gap: %s", cause);
    monitor->warned = true;
}

/* Where there are several DSPs, the sound need not pass through the one that was reset. */
static void monitor_note_reset(Monitor *monitor, const char *text)
{
    DSPDeviceInfo device = {DSP_SIZED(DSPDeviceInfo)};
    if (monitor->exact || DSPUpdateCPUDeviceInfo(monitor->device, &device) || device.count == 1)
        monitor_note_gap(monitor, text);
    else
        report_warning("%s", text);
}

static void monitor_note_stop(Monitor *monitor, const DSPMessage *message)
{
    /* `rtm stop` is a pause, which `rtm start` ends. */
    if (message->reason == kdspStopRequested)
        return;
    if (message->reason == kdspStopFinished || message->reason == kdspStopModule)
        monitor->ended = true;
    else
        monitor->status = report_error(STATUS_FAILED, "%s", message->text);
}

static void monitor_note_gear(Monitor *monitor)
{
    uint32_t rate = 0;
    uint32_t frame = 0;
    monitor->status = report_call(StdSndGetSampleAndFrameRate(monitor->device, &rate, &frame));
    if (!monitor->status && rate != monitor->rate)
        monitor->status = report_error(STATUS_FAILED, "the device changed from %u Hz to %u Hz",
                                       monitor->rate, rate);
}

static DSPMessageHandler monitor_note;

static void monitor_note_loss(Monitor *monitor)
{
    monitor_note_gear(monitor);
    if (monitor->status || !monitor->task)
        return;
    DSPError error = stream_recall_stop(monitor->task, monitor_note, monitor);
    /* So it is with a replacement that failed. */
    if (error == kdspBadHandle)
        monitor->status =
            report_error(STATUS_FAILED, "the task is gone; the message that says why was lost");
    else if (error)
        monitor->status = report_call(error);
}

static void monitor_note(const DSPMessage *message, void *context)
{
    Monitor *monitor = context;
    if (monitor->status)
        return;
    switch (message->kind) {
    case kdspTaskInactiveMessage:
        monitor_note_stop(monitor, message);
        break;
    case kdspReplacementFailedMessage:
        monitor->status = report_error(STATUS_FAILED, "%s", message->text);
        break;
    case kdspGearMessage:
        monitor_note_gear(monitor);
        break;
    case kdspMessagesLostMessage:
        monitor_note_loss(monitor);
        break;
    case kdspFIFOUnderrunMessage:
        monitor_note_gap(monitor, "an underrun, since the file was not read fast enough");
        break;
    case kdspFIFOOverrunMessage:
        monitor_note_gap(monitor, "an overrun, since the file was not written fast enough");
        break;
    case kdspDSPResetMessage:
        monitor_note_reset(monitor, message->text);
        break;
    case kdspTaskCutMessage:
    case kdspFrameSkippedMessage:
    case kdspSoundResetMessage:
    case kdspSoundErrorMessage:
        monitor_note_gap(monitor, message->text);
        break;
    default:
        session_print_warning(message, NULL);
    }
}

Status monitor_poll(Monitor *monitor, int timeout_ms)
{
    DSPError error = DSPDispatchMessages(monitor->device, timeout_ms, monitor_note, monitor);
    if (!monitor->status)
        monitor->status = report_call(error);
    return monitor->status;
}
