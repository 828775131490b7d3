/* From snd_pcm_drain to the state SETUP. */
#include "pcm.h"

static bool is_done(const Pcm *pcm)
{
    if (!pcm_plays(pcm))
        return pcm->port.calls->count_waiting(&pcm->port) == 0 && pcm_application_lead(pcm) == 0;
    /* What the port converted for the old gear would play at the wrong pitch. */
    if (pcm->stale && pcm->port.conversion)
        return true;
    /* The last sample has left the task, and has still to reach the loudspeaker. */
    return pcm->ended_ns && pcm_now_ns() - pcm->ended_ns >= pcm_duration_ns(pcm, pcm->beyond);
}

static int finish(Pcm *pcm)
{
    snd_pcm_ioplug_set_state(&pcm->io, SND_PCM_STATE_SETUP);
    return pcm_stop(pcm);
}

void pcm_follow_drain(Pcm *pcm)
{
    if (pcm->draining && is_done(pcm))
        finish(pcm);
}

/* ALSA drops the stream as soon as a drain returns 0, so only one that does not block can leave
 * what was recorded to be read. */
static int begin_recorder(Pcm *pcm)
{
    if (!pcm->io.nonblock)
        return finish(pcm);
    int error = pcm_stop(pcm);
    pcm->draining = !error;
    return error;
}

static int begin_player(Pcm *pcm)
{
    if (pcm->host_position == 0)
        return finish(pcm);
    pcm->draining = pcm->sealed = true;
    int error = pcm_check(pcm, port_finish(&pcm->port));
    return error || (pcm->running && !pcm->start_due_ns) ? error : pcm_start(pcm);
}

static int begin(Pcm *pcm)
{
    pcm_follow_application(pcm);
    int error = !pcm->port.stream.fifo ? -EBADFD
                : pcm_plays(pcm)       ? begin_player(pcm)
                                       : begin_recorder(pcm);
    if (error && !pcm->lost)
        finish(pcm);
    return error;
}

int pcm_drain(Pcm *pcm)
{
    bool is_new = pcm->io.state == SND_PCM_STATE_DRAINING && !pcm->draining;
    int error = is_new ? begin(pcm) : 0;
    return error ? error : pcm_drain_result(pcm);
}

int pcm_drain_result(Pcm *pcm)
{
    if (pcm_update(pcm) < 0)
        return -ENODEV;
    if (pcm->draining && (pcm_plays(pcm) || pcm->io.nonblock))
        return -EAGAIN;
    /* After a 0, ALSA would drop a stream that another thread has prepared anew. */
    snd_pcm_state_t state = pcm->io.state;
    return state == SND_PCM_STATE_SETUP || state == SND_PCM_STATE_DRAINING ? 0 : -EBADFD;
}
