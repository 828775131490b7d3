#include "session.h"

#include <poll.h>

DSPError session_open(const Arguments *arguments, DSPDevice **device)
{
    DSPOpenOptions options = {DSP_SIZED(DSPOpenOptions), .socket = arguments->socket};
    return DSPOpenCPUDevice(&options, device);
}

DSPError session_open_any(const Arguments *arguments, DSPDevice **device)
{
    DSPError error = session_open(arguments, device);
    return error == kdspNoDaemon ? DSPOpenPrivateDevice(NULL, device) : error;
}

void session_close(DSPDevice *device)
{
    if (device)
        DSPDispatchMessages(device, 0, session_print_warning, NULL);
    DSPCloseCPUDevice(device);
}

void session_print_warning(const DSPMessage *message, void *context)
{
    (void)context;
    if (message->kind == kdspWarningMessage)
        report_warning("%s", message->text);
}

Status session_call_task(const Arguments *arguments, DSPError (*call)(DSPTask *))
{
    DSPDevice *device = NULL;
    DSPTask *task = NULL;
    DSPError error = session_open(arguments, &device);
    if (!error)
        error = DSPFindTask(device, arguments->operands[0], &task);
    if (!error)
        error = call(task);
    Status status = report_call(error);
    session_close(device);
    return status;
}

bool session_wait(DSPDevice *device, int interrupts)
{
    struct pollfd sources[] = {{interrupts, POLLIN, 0},
                               {DSPGetMessageDescriptor(device), POLLIN, 0}};
    return poll(sources, 2, -1) > 0 && sources[0].revents;
}
