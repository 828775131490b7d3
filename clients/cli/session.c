#include "session.h"

#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <string.h>
#include <sys/signalfd.h>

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

Status session_catch_interrupts(int *descriptor)
{
    sigset_t signals;
    sigemptyset(&signals);
    sigaddset(&signals, SIGINT);
    sigaddset(&signals, SIGTERM);
    /* A blocked signal arrives even if it is ignored, which would defeat nohup. */
    struct sigaction hangup;
    if (sigaction(SIGHUP, NULL, &hangup) == 0 && hangup.sa_handler != SIG_IGN)
        sigaddset(&signals, SIGHUP);
    *descriptor = signalfd(-1, &signals, SFD_CLOEXEC);
    if (*descriptor < 0)
        return report_error(STATUS_FAILED, "cannot wait for signals: %s", strerror(errno));
    sigprocmask(SIG_BLOCK, &signals, NULL);
    return STATUS_DONE;
}

bool session_wait(DSPDevice *device, int interrupts)
{
    struct pollfd sources[] = {{interrupts, POLLIN, 0},
                               {DSPGetMessageDescriptor(device), POLLIN, 0}};
    return poll(sources, 2, -1) > 0 && sources[0].revents;
}
