#include "alsa.h"

#include "pcm.h"

enum {
    PATIENCE_NS = 1000 * 1000 * 1000,
    MOST_RESTARTS = 3, /* in one wait */
};

bool alsa_open(Alsa *alsa, const char *playback, const char *capture, const SoundConfig *config,
               Problem *problem)
{
    *alsa = (Alsa){.governor = {.rate = config->rate, .frame = config->frame}};
    if (capture)
        alsa->capture = pcm_open(capture, SND_PCM_STREAM_CAPTURE, config, problem);
    if (playback)
        alsa->playback = pcm_open(playback, SND_PCM_STREAM_PLAYBACK, config, problem);

    /* A real device can ask for its whole buffer at once, and must not be held back. */
    const Pcm *leader = alsa->playback ? alsa->playback : alsa->capture;
    alsa->governor.lead = leader ? leader->buffer : 0;
    alsa->latency = alsa->playback ? alsa->playback->buffer : 0;
    return (!capture || alsa->capture) && (!playback || alsa->playback);
}

bool alsa_is_working(const Alsa *alsa)
{
    return (alsa->playback || alsa->capture) && alsa->state != ALSA_STUCK;
}

static int64_t deadline_for(const Pcm *pcm)
{
    int64_t due_ns = (int64_t)(pcm->frame + pcm->period) * 1000000000 / pcm->rate;
    return pacer_now_ns() + due_ns + PATIENCE_NS;
}

static SoundStatus await_frame(Pcm *pcm)
{
    return pcm ? pcm_wait(pcm, deadline_for(pcm)) : SOUND_OK;
}

/* Playback waits for the first captured frame, or a slow start of capture would drain it. */
static bool start(Alsa *alsa)
{
    if (alsa->capture && (!pcm_start(alsa->capture) || await_frame(alsa->capture) == SOUND_STUCK))
        return false;
    pacer_restart(&alsa->governor);
    return !alsa->playback || pcm_start(alsa->playback);
}

static uint64_t count_sleeps(const Alsa *alsa)
{
    return (alsa->playback ? alsa->playback->sleeps : 0) +
           (alsa->capture ? alsa->capture->sleeps : 0);
}

/* The governor counts from the last time that a device made us wait. It therefore never holds
 * back a device with a clock of its own, and gives one that has none the nominal rate. */
static SoundStatus await_both(Alsa *alsa)
{
    pacer_wait(&alsa->governor);
    uint64_t sleeps = count_sleeps(alsa);
    SoundStatus status = await_frame(alsa->playback);
    if (status == SOUND_OK)
        status = await_frame(alsa->capture);
    if (count_sleeps(alsa) != sleeps)
        pacer_restart(&alsa->governor);
    return status;
}

/* What lies beyond the buffer changes when a sound server moves the stream to another device. */
static void track_latency(Alsa *alsa)
{
    alsa->latency_age += alsa->governor.frame;
    if (!alsa->playback || alsa->latency_age < alsa->governor.rate / 4)
        return;
    alsa->latency_age = 0;
    alsa->latency = pcm_latency(alsa->playback);
}

SoundStatus alsa_wait(Alsa *alsa)
{
    SoundStatus status = alsa->state == ALSA_IDLE && !start(alsa) ? SOUND_STUCK : await_both(alsa);
    int restarts = 0;
    for (; status == SOUND_SKIPPED && restarts < MOST_RESTARTS; restarts++)
        status = start(alsa) ? await_both(alsa) : SOUND_STUCK;
    alsa->state = status == SOUND_OK ? ALSA_RUNNING : ALSA_STUCK;
    if (alsa->state == ALSA_STUCK)
        return SOUND_STUCK;
    track_latency(alsa);
    return restarts ? SOUND_SKIPPED : SOUND_OK;
}

bool alsa_read(Alsa *alsa, float *samples)
{
    if (!alsa->capture || alsa->state != ALSA_RUNNING)
        return false;
    pcm_read(alsa->capture, samples);
    return true;
}

void alsa_write(Alsa *alsa, const float *samples)
{
    if (alsa->playback && alsa->state == ALSA_RUNNING)
        pcm_write(alsa->playback, samples);
}

/* Pushes the sound out with silence, since snd_pcm_drain can wait for ever. */
static void play_out(Pcm *playback)
{
    if (playback->unsent && !pcm_start(playback))
        return;
    uint64_t length = (uint64_t)pcm_latency(playback) + playback->period + playback->frame;
    for (uint64_t done = 0; done < length && await_frame(playback) == SOUND_OK;
         done += playback->frame)
        pcm_write_silence(playback);
}

void alsa_close(Alsa *alsa)
{
    if (alsa->playback && alsa->state == ALSA_RUNNING)
        play_out(alsa->playback);
    pcm_close(alsa->playback);
    pcm_close(alsa->capture);
    *alsa = (Alsa){0};
}
