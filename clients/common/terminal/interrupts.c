#include "interrupts.h"

#include <errno.h>
#include <signal.h>
#include <string.h>
#include <sys/signalfd.h>

Status interrupts_catch(int *descriptor)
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
