/* What wakes a PCM, and what it hears from rtmd. */
#include "pcm.h"

#include <sys/timerfd.h>

enum {
    LEAST_TICK_NS = 500000,
    MOST_TICK_NS = 50000000,
};

int pcm_check(Pcm *pcm, DSPError error)
{
    if (!error)
        return 0;
    if (!pcm->lost)
        SNDERR("rtm: %s", pcm->port.failure ? pcm->port.failure : DSPGetLastError());
    pcm->lost |= error == kdspDaemonLost;
    return error == kdspDaemonLost        ? -ENODEV
           : error == kdspNoDaemon        ? -ECONNREFUSED
           : error == kdspNotEnoughGPB    ? -EBUSY
           : error == kdspNotEnoughMemory ? -ENOMEM
                                          : -EINVAL;
}

void pcm_set_timer(const Pcm *pcm, bool ticking)
{
    uint64_t ns = ticking ? (uint64_t)pcm->io.period_size * SECOND_NS / pcm->io.rate / 4 : 0;
    struct timespec tick = {0, ns < LEAST_TICK_NS  ? LEAST_TICK_NS
                               : ns > MOST_TICK_NS ? MOST_TICK_NS
                                                   : (long)ns};
    timerfd_settime(pcm->io.poll_fd, 0, &(struct itimerspec){tick, {0, ticking}}, NULL);
}

static void on_message(const DSPMessage *message, void *context)
{
    Pcm *pcm = context;
    bool stopped =
        message->kind == kdspTaskInactiveMessage && message->task == pcm->port.stream.task;
    bool failed = stopped && message->reason != kdspStopFinished;
    if (failed || message->kind == kdspWarningMessage)
        SNDERR("rtm: %s", message->text);
    pcm->lost |= failed;
    pcm->ended |= stopped;
    pcm->stale |= message->kind == kdspGearMessage;
}

int pcm_hear(Pcm *pcm)
{
    pcm_check(pcm, DSPDispatchMessages(pcm->device, 0, on_message, pcm));
    if (pcm->lost)
        snd_pcm_ioplug_set_state(&pcm->io, SND_PCM_STATE_DISCONNECTED);
    return pcm->lost ? -ENODEV : 0;
}
