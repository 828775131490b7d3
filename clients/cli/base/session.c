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

bool session_wait(DSPDevice *device, int interrupts)
{
    struct pollfd sources[] = {{interrupts, POLLIN, 0},
                               {DSPGetMessageDescriptor(device), POLLIN, 0}};
    return poll(sources, 2, -1) > 0 && sources[0].revents;
}
