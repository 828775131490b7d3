#include "pcm.h"

#include "pacer.h"

static SoundStatus status_of(long error)
{
    return error == -EPIPE || error == -ESTRPIPE ? SOUND_SKIPPED : SOUND_STUCK;
}

static size_t bytes_of(const Pcm *pcm, size_t length)
{
    return length * pcm->channels * sample_size(pcm->format);
}

/* Says how much was moved, and notes the trouble if that is not all. */
static size_t transfer(Pcm *pcm, char *data, size_t length)
{
    size_t done = 0;
    while (done < length && pcm->trouble == SOUND_OK) {
        char *rest = data + bytes_of(pcm, done);
        snd_pcm_sframes_t moved = pcm->direction == SND_PCM_STREAM_PLAYBACK
                                      ? snd_pcm_writei(pcm->handle, rest, length - done)
                                      : snd_pcm_readi(pcm->handle, rest, length - done);
        if (moved > 0)
            done += (size_t)moved;
        else if (moved == 0 || moved == -EAGAIN)
            pcm->trouble = SOUND_SKIPPED;
        else if (moved != -EINTR)
            pcm->trouble = status_of(moved);
    }
    return done;
}

/* The latency is therefore the same after every start. A sound server may offer less room than
 * its buffer at first; the frames that follow then make up the difference. */
static void fill_buffer(Pcm *pcm)
{
    snd_pcm_sframes_t room = snd_pcm_avail(pcm->handle);
    size_t left = room < 0 ? 0 : room < pcm->buffer ? (size_t)room : pcm->buffer;
    bool resend = pcm->unsent && left >= pcm->frame;
    left -= resend ? pcm->frame : 0;
    while (left > 0 && pcm->trouble == SOUND_OK)
        left -= transfer(pcm, pcm->silence, left < pcm->frame ? left : pcm->frame);
    if (resend)
        transfer(pcm, pcm->block, pcm->frame);
    pcm->unsent = false;
}

bool pcm_start(Pcm *pcm)
{
    pcm->trouble = SOUND_OK;
    if (snd_pcm_state(pcm->handle) != SND_PCM_STATE_PREPARED) {
        snd_pcm_drop(pcm->handle);
        if (snd_pcm_prepare(pcm->handle) < 0)
            return false;
    }
    if (pcm->direction == SND_PCM_STREAM_PLAYBACK)
        fill_buffer(pcm);
    /* Some plugins start by themselves when they are full. */
    return snd_pcm_state(pcm->handle) == SND_PCM_STATE_RUNNING || snd_pcm_start(pcm->handle) >= 0;
}

static void await_event(Pcm *pcm, int64_t timeout_ns)
{
    int timeout_ms = (int)(timeout_ns / 1000000) + 1;
    unsigned short events = 0;
    /* A plugin clears its wake-up in this call. What it found shows in snd_pcm_avail. */
    if (poll(pcm->descriptors, pcm->descriptor_count, timeout_ms) > 0)
        snd_pcm_poll_descriptors_revents(pcm->handle, pcm->descriptors, pcm->descriptor_count,
                                         &events);
    pcm->sleeps++;
}

SoundStatus pcm_wait(Pcm *pcm, int64_t deadline_ns)
{
    static const struct timespec nap = {.tv_nsec = 250000};
    for (snd_pcm_sframes_t before = -1; pcm->trouble == SOUND_OK;) {
        snd_pcm_sframes_t ready = snd_pcm_avail(pcm->handle);
        if (ready < 0)
            return status_of(ready);
        if (ready >= pcm->frame)
            return SOUND_OK;
        int64_t left_ns = deadline_ns - pacer_now_ns();
        if (left_ns <= 0)
            return SOUND_STUCK;
        /* A descriptor that wakes for nothing must not make a real-time thread spin. */
        if (ready == before)
            nanosleep(&nap, NULL);
        before = ready;
        await_event(pcm, left_ns);
    }
    return pcm->trouble;
}

void pcm_read(Pcm *pcm, float *samples)
{
    size_t done = transfer(pcm, pcm->block, pcm->frame);
    memset(pcm->block + bytes_of(pcm, done), 0, bytes_of(pcm, pcm->frame - done));
    sample_decode(pcm->format, samples, pcm->block, (size_t)pcm->frame * pcm->channels);
}

void pcm_write(Pcm *pcm, const float *samples)
{
    sample_encode(pcm->format, pcm->block, samples, (size_t)pcm->frame * pcm->channels);
    pcm->unsent = transfer(pcm, pcm->block, pcm->frame) == 0;
}

void pcm_write_silence(Pcm *pcm)
{
    transfer(pcm, pcm->silence, pcm->frame);
}

uint32_t pcm_latency(Pcm *pcm)
{
    snd_pcm_sframes_t room = 0;
    snd_pcm_sframes_t delay = 0;
    if (snd_pcm_avail_delay(pcm->handle, &room, &delay) < 0 || room + delay < pcm->buffer)
        return pcm->buffer;
    return (uint32_t)(room + delay);
}
