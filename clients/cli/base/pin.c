#include "pin.h"

#include "common/terminal/value.h"

Status pin_read(Pin *pin, const char *text, const DSPTaskFileInfo *task)
{
    *pin = (Pin){.given = text};
    Status status = value_count("--dsp", text, 0, kdspMaxDSPs - 1, &pin->dsp);
    if (status || !pin->given || task->split == 1 || task->split == kdspSplitAsNeeded)
        return status;
    return report_error(
        STATUS_BAD_INPUT,
        "--dsp keeps a task on one DSP, but %s has \"split\": %u; leave one of them out",
        task->name, task->split);
}

Status pin_sign_in(const Pin *pin, const Arguments *arguments, DSPDevice **device)
{
    DSPOpenOptions options = {DSP_SIZED(DSPOpenOptions), .socket = arguments->socket,
                              .index = pin->dsp};
    DSPDeviceInfo first = {DSP_SIZED(DSPDeviceInfo)};
    DSPError error = DSPOpenCPUDevice(&options, device);
    if (error != kdspNotFound || DSPGetIndexedCPUDevice(arguments->socket, 0, &first))
        return report_call(error);
    return report_error(STATUS_BAD_INPUT,
                        "there is no DSP %u: rtmd has %zu, numbered from 0; choose another with "
                        "--dsp, or start `rtmd --dsps %u`",
                        pin->dsp, first.count, pin->dsp + 1);
}
