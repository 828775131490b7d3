#include "pcm.h"

/* The DSP cannot take less than a grain, so by then a running stream is dry. */
static size_t count_waiting(const Pcm *pcm)
{
    size_t waiting = pcm->port.calls->count_waiting(&pcm->port);
    if (pcm_plays(pcm) && pcm->running && waiting < pcm->port.stream.adapter.grain)
        return 0;
    return waiting < pcm->io.buffer_size ? waiting : pcm->io.buffer_size;
}

/* What the application may write or read. */
static size_t count_available(const Pcm *pcm)
{
    return pcm_plays(pcm) ? pcm->io.buffer_size - count_waiting(pcm) : count_waiting(pcm);
}

/* ALSA ends a drain when the pointers meet, and the modules may still hold sound then. */
static void follow_dsp(Pcm *pcm)
{
    size_t waiting = count_waiting(pcm);
    waiting += waiting == 0 && pcm->draining && pcm_plays(pcm);
    uint64_t position =
        pcm_plays(pcm) ? pcm->host_position - waiting : pcm->host_position + waiting;
    if (position > pcm->dsp_position && position <= pcm->host_position + waiting)
        pcm->dsp_position = position;
}

static bool is_in_xrun(const Pcm *pcm)
{
    if (pcm->io.state == SND_PCM_STATE_PREPARED)
        return pcm->stale;
    return pcm->io.state == SND_PCM_STATE_RUNNING && pcm->running &&
           (pcm->stale || (!pcm->start_due_ns && count_available(pcm) >= pcm->stop_threshold));
}

/* A card stops at an xrun. The task of a player that is dry goes on, so that what it holds is
 * heard. */
static void notice_xrun(Pcm *pcm)
{
    if (!is_in_xrun(pcm))
        return;
    snd_pcm_ioplug_set_state(&pcm->io, SND_PCM_STATE_XRUN);
    if (!pcm_plays(pcm) || count_waiting(pcm) > 0)
        pcm_stop(pcm);
}

/* Without ALSA's lock its pointer may be about to catch up with a transfer, so this moves nothing.
 */
static bool is_ready(const Pcm *pcm)
{
    int64_t available = (int64_t)count_available(pcm) - pcm_application_lead(pcm);
    return available > 0 && (uint64_t)available >= pcm->avail_min;
}

/* ALSA takes any error here as an xrun, so xruns and losses both show in the state instead. */
snd_pcm_sframes_t pcm_pointer(Pcm *pcm)
{
    pcm_follow_application(pcm);
    if (pcm_update(pcm) == 0 && pcm->port.stream.fifo) {
        follow_dsp(pcm);
        notice_xrun(pcm);
        if (!pcm->ticking && is_ready(pcm))
            pcm_set_timer(pcm, true);
    }
    pcm->reported = (snd_pcm_uframes_t)(pcm->dsp_position % pcm->boundary);
    return (snd_pcm_sframes_t)pcm->reported;
}

snd_pcm_sframes_t pcm_transfer(Pcm *pcm, const snd_pcm_channel_area_t *areas,
                               snd_pcm_uframes_t offset, snd_pcm_uframes_t size)
{
    if (pcm->lost || !pcm->port.stream.fifo)
        return pcm->lost ? -ENODEV : -EBADFD;
    pcm_follow_application(pcm);
    size_t done = pcm->port.calls->move(&pcm->port, areas, offset, size);
    pcm->host_position += done;
    pcm_follow_start(pcm);
    return done > 0 || size == 0 ? (snd_pcm_sframes_t)done : -EPIPE;
}

int pcm_delay(Pcm *pcm, snd_pcm_sframes_t *frames)
{
    if (pcm_update(pcm) < 0)
        return -ENODEV;
    if (!pcm->port.stream.fifo || pcm->io.state == SND_PCM_STATE_SETUP)
        return -EBADFD;
    pcm_follow_application(pcm);
    notice_xrun(pcm);
    if (pcm->io.state == SND_PCM_STATE_XRUN)
        return -EPIPE;
    *frames = (snd_pcm_sframes_t)(count_waiting(pcm) + pcm->port.latency + pcm->beyond);
    return 0;
}

/* As the kernel has them for a card. */
static unsigned short events_now(Pcm *pcm)
{
    unsigned short ready = pcm_plays(pcm) ? POLLOUT : POLLIN;
    if (pcm_update(pcm) < 0 || !pcm->port.stream.fifo)
        return ready | POLLERR;
    if (pcm->stale || pcm_application_lead(pcm) == 0)
        notice_xrun(pcm);
    switch (pcm->io.state) {
    case SND_PCM_STATE_PREPARED:
    case SND_PCM_STATE_RUNNING:
    case SND_PCM_STATE_PAUSED:
        return is_ready(pcm) ? ready : 0;
    case SND_PCM_STATE_DRAINING:
        return pcm_plays(pcm) ? 0 : ready;
    default:
        return ready | POLLERR;
    }
}

/* The timer stays readable while there are events, as a card's descriptor does. */
int pcm_poll_revents(Pcm *pcm, unsigned short *events)
{
    uint64_t ticks = 0;
    *events = events_now(pcm);
    if (*events)
        return 0;
    /* Each tick starts the caller's timeout afresh. */
    if (!pcm->running)
        pcm_set_timer(pcm, false);
    return read(pcm->timer, &ticks, sizeof ticks) < 0 && errno != EAGAIN ? -errno : 0;
}
