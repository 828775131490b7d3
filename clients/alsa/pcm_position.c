/* Where the application and the DSP are in a PCM's buffer. */
#include "pcm.h"

/* How far the application's pointer is ahead of the host's end. It is behind after a rewind, and
 * after a capture has mapped more than it took. */
static int64_t application_lead(const Pcm *pcm)
{
    uint64_t ahead =
        (pcm->io.appl_ptr + pcm->boundary - pcm->host_position % pcm->boundary) % pcm->boundary;
    return ahead < pcm->boundary / 2 ? (int64_t)ahead : -(int64_t)(pcm->boundary - ahead);
}

void pcm_follow_application(Pcm *pcm)
{
    Port *port = &pcm->port;
    int64_t lead = application_lead(pcm);
    if (lead == 0 || pcm->ending || !port->stream.fifo)
        return;
    if (lead > 0)
        pcm->host_position += port->calls->move(port, NULL, 0, (size_t)lead);
    else if (port->calls->rewind(port, (size_t)-lead))
        pcm->host_position -= (size_t)-lead;
    else
        pcm->stale = true; /* by snd_pcm_reset */
}

/* The DSP cannot take less than a grain, so by then a running stream is dry. */
static size_t count_waiting(const Pcm *pcm)
{
    size_t waiting = pcm->port.calls->count_waiting(&pcm->port);
    if (pcm_plays(pcm) && pcm->running && waiting < pcm->port.stream.grain)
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
    waiting += waiting == 0 && pcm->ending && !pcm->ended;
    uint64_t position =
        pcm_plays(pcm) ? pcm->host_position - waiting : pcm->host_position + waiting;
    if (position > pcm->dsp_position && position <= pcm->host_position + waiting)
        pcm->dsp_position = position;
}

static bool is_in_xrun(const Pcm *pcm)
{
    if (pcm->ending)
        return false;
    if (pcm->running)
        return pcm->stale || count_available(pcm) >= pcm->stop_threshold;
    return pcm->stale && pcm->io.state == SND_PCM_STATE_PREPARED;
}

/* ALSA takes any error here as an xrun, so a loss shows in the state instead. */
snd_pcm_sframes_t pcm_pointer(Pcm *pcm)
{
    if (pcm_hear(pcm) == 0 && pcm->port.stream.fifo) {
        pcm_follow_application(pcm);
        follow_dsp(pcm);
        if (is_in_xrun(pcm))
            return -EPIPE;
    }
    return (snd_pcm_sframes_t)(pcm->dsp_position % pcm->boundary);
}

snd_pcm_sframes_t pcm_transfer(Pcm *pcm, const snd_pcm_channel_area_t *areas,
                               snd_pcm_uframes_t offset, snd_pcm_uframes_t size)
{
    if (pcm->lost || !pcm->port.stream.fifo)
        return pcm->lost ? -ENODEV : -EBADFD;
    pcm_follow_application(pcm);
    size_t done = pcm->port.calls->move(&pcm->port, areas, offset, size);
    pcm->host_position += done;
    return done > 0 || size == 0 ? (snd_pcm_sframes_t)done : -EPIPE;
}

int pcm_delay(Pcm *pcm, snd_pcm_sframes_t *frames)
{
    if (pcm_hear(pcm) < 0 || pcm->io.state == SND_PCM_STATE_XRUN)
        return pcm->lost ? -ENODEV : -EPIPE;
    if (!pcm->port.stream.fifo)
        return -EBADFD;
    pcm_follow_application(pcm);
    *frames = (snd_pcm_sframes_t)(count_waiting(pcm) + pcm->port.latency + pcm->beyond);
    return 0;
}

/* Without ALSA's lock its pointer may be about to catch up with a transfer, so this moves nothing.
 */
static bool is_ready(const Pcm *pcm)
{
    int64_t available = (int64_t)count_available(pcm) - application_lead(pcm);
    if (pcm->ending)
        return pcm->ended;
    return pcm->stale || (available > 0 && (uint64_t)available >= pcm->avail_min);
}

int pcm_poll_revents(Pcm *pcm, unsigned short *events)
{
    uint64_t ticks = 0;
    if (read(pcm->io.poll_fd, &ticks, sizeof ticks) < 0 && errno != EAGAIN)
        return -errno;
    unsigned short ready = pcm_plays(pcm) ? POLLOUT : POLLIN;
    if (pcm_hear(pcm) < 0 || pcm->io.state == SND_PCM_STATE_SETUP ||
        pcm->io.state == SND_PCM_STATE_XRUN || !pcm->port.stream.fifo)
        *events = ready | POLLERR;
    else
        *events = is_ready(pcm) ? ready : 0;
    /* Each tick starts the caller's timeout afresh. */
    if (!*events && !pcm->running)
        pcm_set_timer(pcm, false);
    return 0;
}
