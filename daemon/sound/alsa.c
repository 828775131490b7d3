#include "alsa.h"

#include "pcm.h"

#include <private/board.h>

#include <math.h>

enum {
    PATIENCE_SECONDS = 1,
    SERVER_PATIENCE_SECONDS = 3, /* its own device may have been asleep */
    MOST_RESTARTS = 3,           /* in one wait */
};

static Pcm *playback_of(const Alsa *alsa)
{
    return alsa->sides[ALSA_PLAYBACK].pcm;
}

static Pcm *capture_of(const Alsa *alsa)
{
    return alsa->sides[ALSA_CAPTURE].pcm;
}

/* Capture, if the frames wait for it. */
static Pcm *pacing_capture_of(const Alsa *alsa)
{
    return alsa->bond == ALSA_FOLLOWING ? NULL : capture_of(alsa);
}

bool alsa_is_working(const Alsa *alsa)
{
    return (playback_of(alsa) || capture_of(alsa)) && alsa->state != ALSA_STUCK;
}

/* What is left paces the frames, and must start again unless it did so alone before. */
static SoundStatus heed(Alsa *alsa, const Pcm *pcm, SoundStatus status)
{
    if (status != SOUND_GONE)
        return status;
    AlsaSide *side = &alsa->sides[pcm == playback_of(alsa) ? ALSA_PLAYBACK : ALSA_CAPTURE];
    if (pcm == playback_of(alsa) || alsa->bond != ALSA_FOLLOWING)
        alsa->state = ALSA_IDLE;
    side->gone = side->pcm;
    side->pcm = NULL;
    alsa->bond = ALSA_IN_STEP;
    return status;
}

static SoundStatus await_frame(Alsa *alsa, Pcm *pcm)
{
    if (!pcm)
        return SOUND_OK;
    int64_t due_ns = (int64_t)(pcm->adapter.most + pcm->period) * 1000000000 / pcm->signal.rate;
    due_ns += (pcm->card < 0 ? SERVER_PATIENCE_SECONDS : PATIENCE_SECONDS) * 1000000000LL;
    return heed(alsa, pcm, pcm_wait(pcm, board_now() + due_ns));
}

/* Playback waits for the first captured frame, or a slow start of capture would drain it. */
static SoundStatus start_capture(Alsa *alsa, Pcm *capture)
{
    capture->trouble = SOUND_OK;
    alsa->follower.locked = false;
    if (alsa->bond != ALSA_IN_STEP)
        return SOUND_OK;
    SoundStatus status = heed(alsa, capture, pcm_start(capture));
    return status == SOUND_OK ? await_frame(alsa, capture) : status;
}

static SoundStatus start(Alsa *alsa)
{
    Pcm *playback = playback_of(alsa);
    SoundStatus status = capture_of(alsa) ? start_capture(alsa, capture_of(alsa)) : SOUND_OK;
    pacer_restart(&alsa->governor);
    alsa->latency_age = alsa->config.rate;
    return status == SOUND_OK && playback ? heed(alsa, playback, pcm_start(playback)) : status;
}

static uint64_t count_sleeps(const Alsa *alsa)
{
    return (playback_of(alsa) ? playback_of(alsa)->sleeps : 0) +
           (capture_of(alsa) ? capture_of(alsa)->sleeps : 0);
}

/* The governor counts from the last time that a device made us wait. It therefore never holds
 * back a device with a clock of its own, and gives one that has none the nominal rate. */
static SoundStatus await_both(Alsa *alsa)
{
    pacer_wait(&alsa->governor);
    uint64_t sleeps = count_sleeps(alsa);
    SoundStatus status = await_frame(alsa, playback_of(alsa));
    if (status == SOUND_OK)
        status = await_frame(alsa, pacing_capture_of(alsa));
    if (count_sleeps(alsa) != sleeps)
        pacer_restart(&alsa->governor);
    return status;
}

static SoundStatus start_and_await(Alsa *alsa)
{
    SoundStatus status = start(alsa);
    return status == SOUND_OK ? await_both(alsa) : status;
}

/* Whatever befalls capture on a clock of its own, playback goes on. */
static SoundStatus follow(Alsa *alsa)
{
    Pcm *capture = capture_of(alsa);
    Pcm *playback = playback_of(alsa);
    Reading reading = {0};
    size_t room = 0;
    size_t surplus = 0;
    SoundStatus status = pcm_look(capture, &reading.waiting, &reading.age);
    if (status != SOUND_OK || snd_pcm_state(capture->handle) == SND_PCM_STATE_PREPARED) {
        alsa->follower.locked = false;
        if (pcm_start(capture) != SOUND_OK)
            return heed(alsa, capture, SOUND_GONE);
        return status == SOUND_OK ? SOUND_OK : SOUND_SKIPPED;
    }
    if (pcm_look(playback, &room, &reading.lateness) != SOUND_OK)
        return SOUND_OK;
    reading.lateness += ((double)room - playback->adapter.most) / playback->signal.rate;
    alsa->captured = follower_admits(&alsa->follower, &capture->adapter, reading, &surplus);
    pcm_skip(capture, surplus);
    return SOUND_OK;
}

/* ---- Latency ---- */

static double seconds_beyond(Pcm *pcm)
{
    return (double)pcm_delay_beyond(pcm) / pcm->signal.rate +
           (double)pcm->adapter.delay / pcm->adapter.own.rate;
}

static double seconds_ready(Pcm *pcm)
{
    size_t ready = 0;
    double age = 0;
    pcm_look(pcm, &ready, &age);
    return (double)ready / pcm->signal.rate + age;
}

static double capture_seconds(Alsa *alsa, Pcm *capture)
{
    if (alsa->bond == ALSA_FOLLOWING)
        return (double)pcm_delay_beyond(capture) / capture->signal.rate + alsa->follower.cushion;
    double head_start = 0;
    if (alsa->bond == ALSA_IN_STEP && playback_of(alsa) && alsa->state == ALSA_RUNNING)
        head_start = seconds_ready(capture) - seconds_ready(playback_of(alsa));
    return seconds_beyond(capture) + (head_start > 0 ? head_start : 0);
}

void alsa_measure(Alsa *alsa)
{
    Pcm *playback = playback_of(alsa);
    double rate = alsa->config.rate;
    alsa->latency_age = 0;
    if (playback) {
        double seconds =
            (double)playback->buffer / playback->signal.rate + seconds_beyond(playback);
        atomic_store(&alsa->sides[ALSA_PLAYBACK].latency, (uint32_t)lrint(seconds * rate));
    }
    if (capture_of(alsa))
        atomic_store(&alsa->sides[ALSA_CAPTURE].latency,
                     (uint32_t)lrint(capture_seconds(alsa, capture_of(alsa)) * rate));
}

/* ---- Frames ---- */

SoundStatus alsa_wait(Alsa *alsa)
{
    alsa->captured = false;
    SoundStatus status = alsa->state == ALSA_IDLE ? start_and_await(alsa) : await_both(alsa);
    int restarts = 0;
    for (; status == SOUND_SKIPPED && restarts < MOST_RESTARTS; restarts++)
        status = start_and_await(alsa);
    if (status == SOUND_GONE)
        return status;
    alsa->state = status == SOUND_OK ? ALSA_RUNNING : ALSA_STUCK;
    if (alsa->state == ALSA_STUCK)
        return SOUND_STUCK;

    /* What lies beyond the buffer changes when a sound server moves the stream. */
    alsa->latency_age += alsa->config.frame;
    if (alsa->latency_age >= alsa->config.rate / 4)
        alsa_measure(alsa);
    alsa->captured = pacing_capture_of(alsa);
    status = alsa->bond == ALSA_FOLLOWING ? follow(alsa) : SOUND_OK;
    return restarts && status == SOUND_OK ? SOUND_SKIPPED : status;
}

bool alsa_read(Alsa *alsa, float *samples)
{
    bool captured = alsa->captured;
    alsa->captured = false;
    if (captured)
        pcm_read(capture_of(alsa), samples);
    return captured;
}

void alsa_write(Alsa *alsa, const float *samples)
{
    if (playback_of(alsa) && alsa->state == ALSA_RUNNING)
        pcm_write(playback_of(alsa), samples);
}

/* Pushes the sound out with silence, since snd_pcm_drain can wait for ever. */
void alsa_play_out(Alsa *alsa)
{
    Pcm *playback = playback_of(alsa);
    if (!playback || alsa->state != ALSA_RUNNING ||
        (playback->unsent && pcm_start(playback) != SOUND_OK))
        return;
    uint32_t step = playback->adapter.most;
    uint64_t length = (uint64_t)playback->buffer + pcm_delay_beyond(playback) + playback->period;
    for (uint64_t done = 0; done < length + step && await_frame(alsa, playback) == SOUND_OK;
         done += step)
        pcm_skip(playback, step);
}
