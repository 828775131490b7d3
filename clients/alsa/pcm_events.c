/* What wakes a PCM, and what it hears from rtmd. */
#include "pcm.h"
#include "plugin.h"

#include <sys/timerfd.h>

enum {
    LEAST_TICK_NS = 500000,
    MOST_TICK_NS = 50000000,
    STANDSTILL_NS = 500000000,
};

int64_t pcm_now_ns(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (int64_t)now.tv_sec * SECOND_NS + now.tv_nsec;
}

static int show_loss(Pcm *pcm)
{
    if (pcm->lost)
        snd_pcm_ioplug_set_state(&pcm->io, SND_PCM_STATE_DISCONNECTED);
    return pcm->lost ? -ENODEV : 0;
}

int pcm_check(Pcm *pcm, DSPError error)
{
    if (!error)
        return 0;
    if (!pcm->lost)
        SNDERR("rtm: %s", pcm->port.failure ? pcm->port.failure : DSPGetLastError());
    pcm->lost |= error == kdspDaemonLost;
    show_loss(pcm);
    return plugin_translate(error);
}

void pcm_set_timer(Pcm *pcm, bool ticking)
{
    int64_t ns = pcm_duration_ns(pcm, pcm->io.period_size) / 4;
    struct timespec tick = {0, ns < LEAST_TICK_NS  ? LEAST_TICK_NS
                               : ns > MOST_TICK_NS ? MOST_TICK_NS
                                                   : (long)ns};
    pcm->ticking = ticking;
    timerfd_settime(pcm->timer, 0, &(struct itimerspec){tick, {0, ticking}}, NULL);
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
    if (stopped)
        pcm->ended_ns = pcm_now_ns();
    pcm->stale |= message->kind == kdspGearMessage;
    if (message->kind == kdspMessagesLostMessage)
        pcm_check(pcm, stream_recall(&pcm->port.stream, pcm->device,
                                     pcm->running && !pcm->start_due_ns && !pcm->ended_ns,
                                     on_message, pcm));
}

/* A stream that stands still asks rtmd something, and librtm then finds out whether rtmd is frozen.
 */
static void watch_daemon(Pcm *pcm)
{
    DSPDeviceInfo info = {DSP_SIZED(DSPDeviceInfo)};
    int64_t moved_ns = 0;
    DSPFIFOGetTimedCount(pcm->port.stream.fifo, &moved_ns);
    if (moved_ns == pcm->moved_ns) {
        if (pcm_now_ns() - pcm->alive_ns < STANDSTILL_NS)
            return;
        pcm_check(pcm, DSPUpdateCPUDeviceInfo(pcm->device, &info));
    }
    pcm->moved_ns = moved_ns;
    pcm->alive_ns = pcm_now_ns();
}

int pcm_update(Pcm *pcm)
{
    if (pcm->running && !pcm->lost)
        watch_daemon(pcm);
    pcm_check(pcm, DSPDispatchMessages(pcm->device, 0, on_message, pcm));
    if (!pcm->lost) {
        pcm_follow_start(pcm);
        pcm_follow_drain(pcm);
    }
    return show_loss(pcm);
}
