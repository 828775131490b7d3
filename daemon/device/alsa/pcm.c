#include "pcm.h"

#include <wire/futex.h>

#include <math.h>

/* A suspended device is started again like one that ran dry. */
static SoundStatus status_of(const Pcm *pcm, long error)
{
    if (error == -ENODEV || snd_pcm_state(pcm->handle) == SND_PCM_STATE_DISCONNECTED)
        return SOUND_GONE;
    return error == -EPIPE || error == -ESTRPIPE ? SOUND_SKIPPED : SOUND_STUCK;
}

/* As snd_pcm_avail. dmix and dsnoop can tell of a suspend by their state alone, and an external
 * plugin of its loss. */
static snd_pcm_sframes_t count_ready(const Pcm *pcm)
{
    snd_pcm_sframes_t ready = snd_pcm_avail(pcm->handle);
    snd_pcm_state_t state = snd_pcm_state(pcm->handle);
    if (state == SND_PCM_STATE_DISCONNECTED)
        return -ENODEV;
    return state == SND_PCM_STATE_SUSPENDED ? -ESTRPIPE : ready;
}

static bool plays(const Pcm *pcm)
{
    return pcm->direction == SND_PCM_STREAM_PLAYBACK;
}

static size_t bytes_of(const Pcm *pcm, size_t length)
{
    return length * pcm->signal.channels * sample_size(pcm->format);
}

static snd_pcm_sframes_t move(const Pcm *pcm, char *data, size_t length)
{
    if (plays(pcm))
        return (pcm->mapped ? snd_pcm_mmap_writei : snd_pcm_writei)(pcm->handle, data, length);
    return (pcm->mapped ? snd_pcm_mmap_readi : snd_pcm_readi)(pcm->handle, data, length);
}

/* Says how much was moved, and notes the trouble if that is not all. */
static size_t transfer(Pcm *pcm, char *data, size_t length)
{
    size_t done = 0;
    while (done < length && pcm->trouble == SOUND_OK) {
        snd_pcm_sframes_t moved = move(pcm, data + bytes_of(pcm, done), length - done);
        if (moved > 0)
            done += (size_t)moved;
        else if (moved == 0 || moved == -EAGAIN)
            pcm->trouble = SOUND_SKIPPED;
        else if (moved != -EINTR)
            pcm->trouble = status_of(pcm, moved);
    }
    return done;
}

void pcm_skip(Pcm *pcm, size_t count)
{
    while (count > 0 && pcm->trouble == SOUND_OK)
        count -= transfer(pcm, plays(pcm) ? pcm->silence : pcm->block,
                          count < pcm->adapter.most ? count : pcm->adapter.most);
}

/* The latency is therefore the same after every start. A sound server may offer less room than
 * its buffer at first; the frames that follow then make up the difference. */
static void fill_buffer(Pcm *pcm)
{
    snd_pcm_sframes_t ready = snd_pcm_avail(pcm->handle);
    size_t room = ready < 0 ? 0 : ready < pcm->buffer ? (size_t)ready : pcm->buffer;
    size_t resent = pcm->unsent <= room ? pcm->unsent : 0;
    pcm_skip(pcm, room - resent);
    transfer(pcm, pcm->block, resent);
    pcm->unsent = 0;
}

SoundStatus pcm_start(Pcm *pcm)
{
    int error = 0;
    pcm->trouble = SOUND_OK;
    if (snd_pcm_state(pcm->handle) != SND_PCM_STATE_PREPARED) {
        snd_pcm_drop(pcm->handle);
        error = snd_pcm_prepare(pcm->handle);
    }
    if (!error && plays(pcm))
        fill_buffer(pcm);
    /* It may have started by itself, being full. */
    if (!error && snd_pcm_state(pcm->handle) != SND_PCM_STATE_RUNNING)
        error = snd_pcm_start(pcm->handle);
    if (!error && plays(pcm))
        pcm->fullest = fmax((double)pcm->buffer / pcm->signal.rate, pcm_queued(pcm));
    return error < 0 ? status_of(pcm, error) : SOUND_OK;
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
        snd_pcm_sframes_t ready = count_ready(pcm);
        if (ready < 0)
            return status_of(pcm, ready);
        if (ready >= pcm->adapter.most)
            return SOUND_OK;
        int64_t left_ns = deadline_ns - monotonic_now();
        /* A sound server may have been told to suspend, which no reset can mend. */
        if (left_ns <= 0)
            return pcm->card < 0 ? SOUND_GONE : SOUND_STUCK;
        /* A descriptor that wakes for nothing must not make a real-time thread spin. */
        if (ready == before)
            nanosleep(&nap, NULL);
        before = ready;
        await_event(pcm, left_ns);
    }
    return pcm->trouble;
}

/* Negative if the stamp is of no use: a plugin's may be on another clock, or missing. */
static double age_of(const Pcm *pcm, snd_htimestamp_t stamp)
{
    double age = (double)(monotonic_now() - stamp.tv_sec * 1000000000LL - stamp.tv_nsec) * 1e-9;
    return age * pcm->signal.rate < pcm->buffer ? age : -1;
}

/* The kernel stamps the position only when it moves, so a card that moves a period at a time is
 * still timed finely. */
SoundStatus pcm_look(Pcm *pcm, size_t *ready, double *age)
{
    if (pcm->trouble != SOUND_OK)
        return pcm->trouble;
    snd_pcm_sframes_t found = count_ready(pcm);
    if (found < 0)
        return status_of(pcm, found);
    snd_pcm_uframes_t stamped = 0;
    snd_htimestamp_t stamp = {0};
    bool has_stamp = snd_pcm_htimestamp(pcm->handle, &stamped, &stamp) >= 0;
    *age = age_of(pcm, stamp);
    has_stamp &= *age >= 0 && stamped <= pcm->buffer;
    /* Through plugins the count is the card's, and lacks what they have already fetched. */
    *ready = has_stamp && stamped > (size_t)found ? stamped : (size_t)found;
    *age = has_stamp ? *age : 0;
    return SOUND_OK;
}

/* With report_delay, the stamp is of when the delay last moved. */
double pcm_queued(Pcm *pcm)
{
    snd_pcm_status_t *status = NULL;
    snd_pcm_status_alloca(&status);
    snd_pcm_status_set_audio_htstamp_config(
        status, &(snd_pcm_audio_tstamp_config_t){SND_PCM_AUDIO_TSTAMP_TYPE_DEFAULT, true});
    if (snd_pcm_status(pcm->handle, status) < 0)
        return 0;
    snd_htimestamp_t stamp;
    snd_pcm_status_get_htstamp(status, &stamp);
    return (double)snd_pcm_status_get_delay(status) / pcm->signal.rate -
           fmax(age_of(pcm, stamp), 0);
}

/* No descriptor wakes for this, and a delay that moves in steps is stamped only when it is looked
 * at. Should the card have stopped, its buffer fills, and pcm_wait notices. */
double pcm_wait_spare(Pcm *pcm, double spare)
{
    const double shortest_nap = 0.00001;
    const double longest_nap = 0.0005;
    double step = (double)pcm->adapter.most / pcm->signal.rate;
    double queued = pcm_queued(pcm);
    /* More than a stale reading can explain: the driver has begun to count a delay of its own. */
    if (queued > pcm->fullest + step + (double)pcm->period / pcm->signal.rate)
        pcm->fullest = queued;
    double due = pcm->fullest - spare - step;
    int64_t deadline_ns = monotonic_now() + (int64_t)(pcm->fullest * NS_PER_SECOND);
    while (queued > due && monotonic_now() < deadline_ns) {
        double nap = fmin(queued - due + shortest_nap, longest_nap);
        nanosleep(&(struct timespec){.tv_nsec = (long)(nap * NS_PER_SECOND)}, NULL);
        pcm->sleeps++;
        queued = pcm_queued(pcm);
    }
    return due - queued;
}

void pcm_follow(Pcm *pcm)
{
    snd_pcm_sframes_t ready = count_ready(pcm);
    if (adapter_follow(&pcm->adapter, ready > 0 ? (size_t)ready : 0))
        pcm_read(pcm, pcm->adapter.between);
}

void pcm_read(Pcm *pcm, float *frame)
{
    Adapter *adapter = &pcm->adapter;
    size_t done = transfer(pcm, pcm->block, adapter->due);
    memset(pcm->block + bytes_of(pcm, done), 0, bytes_of(pcm, adapter->due - done));
    sample_decode(pcm->format, adapter->samples, pcm->block, adapter->due * pcm->signal.channels);
    adapter_capture(adapter, frame);
}

void pcm_write(Pcm *pcm, const float *frame)
{
    size_t count = adapter_play(&pcm->adapter, frame);
    sample_encode(pcm->format, pcm->block, pcm->adapter.samples, count * pcm->signal.channels);
    pcm->unsent = transfer(pcm, pcm->block, count) == 0 ? count : 0;
}

uint32_t pcm_delay_beyond(Pcm *pcm)
{
    snd_pcm_sframes_t ready = 0;
    snd_pcm_sframes_t delay = 0;
    if (snd_pcm_avail_delay(pcm->handle, &ready, &delay) < 0)
        return 0;
    delay -= plays(pcm) ? pcm->buffer - ready : ready;
    return delay > 0 ? (uint32_t)delay : 0;
}
