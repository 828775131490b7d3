#include "alsa.h"

#include "pcm.h"

#include <wire/futex.h>

#include <math.h>

enum {
    PATIENCE_SECONDS = 1,
    /* A sound server's device may have been asleep, and a card may have a clock to find. */
    WAKING_PATIENCE_SECONDS = 3,
    MOST_RESTARTS = 3, /* in one wait */
};

/* In seconds: how unevenly a card keeps time, at worst. A sound server's share is a quarter of
 * the buffer that was asked of it. */
static const double card_unrest = 0.001;

/* In seconds: how long playback's start waits for capture's, and the least window of a Skew. */
static const double capture_start_patience = 0.1, least_skew_window = 0.1;

static Pcm *playback_of(const Alsa *alsa)
{
    return alsa->sides[SOUND_OUTPUT].pcm;
}

static Pcm *capture_of(const Alsa *alsa)
{
    return alsa->sides[SOUND_INPUT].pcm;
}

static bool is_following(const Alsa *alsa)
{
    return alsa->bond == ALSA_FOLLOWING || alsa->bond == ALSA_PARTED;
}

static bool is_in_step(const Alsa *alsa)
{
    return playback_of(alsa) && capture_of(alsa) && !is_following(alsa);
}

static double seconds_in(const Pcm *pcm, uint32_t samples)
{
    return (double)samples / pcm->signal.rate;
}

/* Capture, if the frames wait for it. */
static Pcm *pacing_capture_of(const Alsa *alsa)
{
    return is_following(alsa) ? NULL : capture_of(alsa);
}

/* What is left paces the frames, and must start again unless it did so alone before. */
static SoundStatus heed(Alsa *alsa, const Pcm *pcm, SoundStatus status)
{
    if (status != SOUND_GONE)
        return status;
    AlsaSide *side = &alsa->sides[pcm == playback_of(alsa) ? SOUND_OUTPUT : SOUND_INPUT];
    if (pcm == playback_of(alsa) || !is_following(alsa))
        alsa->state = ALSA_IDLE;
    side->gone = side->pcm;
    side->pcm = NULL;
    alsa->bond = ALSA_IN_STEP;
    return status;
}

static SoundStatus await_for(Alsa *alsa, Pcm *pcm, double seconds)
{
    return heed(alsa, pcm, pcm_wait(pcm, monotonic_now() + (int64_t)(seconds * NS_PER_SECOND)));
}

static SoundStatus await_frame(Alsa *alsa, Pcm *pcm)
{
    if (!pcm)
        return SOUND_OK;
    bool wakes = pcm->card < 0 || alsa->state == ALSA_IDLE;
    return await_for(alsa, pcm,
                     seconds_in(pcm, pcm->adapter.most + pcm->period) +
                         (wakes ? WAKING_PATIENCE_SECONDS : PATIENCE_SECONDS));
}

/* ---- Two clocks ---- */

Follower alsa_follower(const Pcm *playback, const Pcm *capture)
{
    double unrest = playback->card < 0  ? seconds_in(playback, playback->buffer) / 4
                    : capture->card < 0 ? seconds_in(capture, capture->buffer) / 16
                                        : card_unrest;
    return follower_for(&capture->adapter, seconds_in(capture, capture->period), unrest);
}

/* From now on neither side waits for the other, or stops it. */
static void part(Alsa *alsa)
{
    if (alsa->bond == ALSA_LINKED)
        snd_pcm_unlink(capture_of(alsa)->handle);
    pcm_follow(capture_of(alsa));
    alsa->bond = ALSA_PARTED;
    alsa->follower = alsa_follower(playback_of(alsa), capture_of(alsa));
    /* That allows for the unrest of two cards. */
    alsa->follower.cushion -= card_unrest;
}

/* Capture may come late or never, as S/PDIF with no signal does, and yet be on the same clock. */
static SoundStatus await_or_part(Alsa *alsa, double seconds)
{
    SoundStatus status = await_for(alsa, capture_of(alsa), seconds);
    if (status != SOUND_STUCK)
        return status;
    part(alsa);
    alsa->follower.dormant = true;
    alsa->follower.slack = SKEW_TOLERANCE;
    return SOUND_OK;
}

static double seconds_ready(Pcm *pcm)
{
    size_t ready = 0;
    double age = 0;
    pcm_look(pcm, &ready, &age);
    return (double)ready / pcm->signal.rate + age;
}

/* Between the two buffers' far ends, while they are in step. */
static double round_trip(const Alsa *alsa)
{
    double queued = pcm_queued(playback_of(alsa));
    return queued + seconds_ready(capture_of(alsa));
}

/* Playback can wait until half of its margin has gone. */
static SoundStatus await_in_step(Alsa *alsa)
{
    Pcm *playback = playback_of(alsa);
    double reserve = seconds_in(playback, playback->buffer - playback->adapter.most) / 2;
    double most = reserve + seconds_in(playback, playback->adapter.most);
    SoundStatus status = await_or_part(alsa, fmin(pcm_queued(playback) - reserve, most));
    if (status != SOUND_OK || !is_in_step(alsa) ||
        !skew_notices(&alsa->skew, round_trip(alsa),
                      (double)alsa->config.frame / alsa->config.rate))
        return status;
    part(alsa);
    alsa->follower.takes_over = true;
    alsa->follower.servo.drift = alsa->skew.drift;
    return SOUND_OK;
}

/* The seconds that playback gives up to capture's cushion once they have parted, so that the round
 * trip stays near to what it was. */
static double seconds_spared(const Alsa *alsa)
{
    const Pcm *playback = playback_of(alsa);
    uint32_t step =
        playback->period > playback->adapter.most ? playback->period : playback->adapter.most;
    double spare =
        seconds_in(playback, playback->buffer) - seconds_in(playback, PCM_LEAST_PERIODS * step);
    return fmax(0, fmin(spare, alsa->follower.cushion));
}

/* False if playback is in trouble, which its next wait will report. */
static bool find_lateness(const Alsa *alsa, double *lateness)
{
    Pcm *playback = playback_of(alsa);
    size_t room = 0;
    if (pcm_look(playback, &room, lateness) != SOUND_OK)
        return false;
    if (alsa->bond == ALSA_PARTED)
        *lateness = pcm_wait_spare(playback, seconds_spared(alsa));
    else
        *lateness += ((double)room - playback->adapter.most) / playback->signal.rate;
    return true;
}

/* Whatever befalls capture on a clock of its own, playback goes on. */
static SoundStatus follow(Alsa *alsa)
{
    Pcm *capture = capture_of(alsa);
    Reading reading = {0};
    size_t surplus = 0;
    if (!find_lateness(alsa, &reading.lateness))
        return SOUND_OK;
    SoundStatus status = pcm_look(capture, &reading.waiting, &reading.age);
    if (status != SOUND_OK || snd_pcm_state(capture->handle) == SND_PCM_STATE_PREPARED) {
        alsa->follower.locked = false;
        if (pcm_start(capture) != SOUND_OK)
            return heed(alsa, capture, SOUND_GONE);
        return status == SOUND_OK ? SOUND_OK : SOUND_SKIPPED;
    }
    alsa->captured = follower_admits(&alsa->follower, &capture->adapter, reading, &surplus);
    pcm_skip(capture, surplus);
    return SOUND_OK;
}

/* ---- Starting and waiting ---- */

/* Playback waits for the first captured frame, or a slow start of capture would drain it. */
static SoundStatus start_capture(Alsa *alsa, Pcm *capture)
{
    capture->trouble = SOUND_OK;
    alsa->follower.locked = false;
    if (alsa->bond != ALSA_IN_STEP)
        return SOUND_OK;
    SoundStatus status = heed(alsa, capture, pcm_start(capture));
    if (status != SOUND_OK || !playback_of(alsa))
        return status;
    return await_or_part(alsa, seconds_in(capture, capture->adapter.most + capture->period) +
                                   capture_start_patience);
}

static SoundStatus start(Alsa *alsa)
{
    Pcm *playback = playback_of(alsa);
    alsa->state = ALSA_IDLE;
    SoundStatus status = capture_of(alsa) ? start_capture(alsa, capture_of(alsa)) : SOUND_OK;
    pacer_restart(&alsa->governor);
    alsa->latency_age = alsa->config.rate;
    if (status != SOUND_OK || !playback)
        return status;
    alsa->skew =
        (Skew){.window = fmax(least_skew_window, 2 * seconds_in(playback, playback->buffer))};
    return heed(alsa, playback, pcm_start(playback));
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
        status =
            is_in_step(alsa) ? await_in_step(alsa) : await_frame(alsa, pacing_capture_of(alsa));
    if (count_sleeps(alsa) != sleeps)
        pacer_restart(&alsa->governor);
    return status;
}

static SoundStatus start_and_await(Alsa *alsa)
{
    SoundStatus status = start(alsa);
    return status == SOUND_OK ? await_both(alsa) : status;
}

/* ---- Latency ---- */

/* While frames wait for capture, they may never fill playback's buffer: USB's driver empties much
 * of it at the start. */
static double playback_seconds(Alsa *alsa, Pcm *playback)
{
    double buffer = seconds_in(playback, playback->buffer);
    double full = buffer + seconds_in(playback, pcm_delay_beyond(playback));
    if (alsa->bond == ALSA_PARTED)
        return playback->fullest - seconds_spared(alsa);
    if (is_in_step(alsa) && alsa->state == ALSA_RUNNING)
        return fmin(full, fmax(buffer, round_trip(alsa)));
    return full;
}

static double capture_seconds(Alsa *alsa, Pcm *capture)
{
    double beyond = seconds_in(capture, pcm_delay_beyond(capture));
    if (is_following(alsa))
        return beyond + alsa->follower.cushion - alsa->follower.shortfall;
    double head_start = 0;
    if (alsa->bond == ALSA_IN_STEP && playback_of(alsa) && alsa->state == ALSA_RUNNING)
        head_start = round_trip(alsa) - playback_seconds(alsa, playback_of(alsa));
    return beyond + (double)capture->adapter.delay / alsa->config.rate + fmax(head_start, 0);
}

void alsa_measure(Alsa *alsa)
{
    Pcm *playback = playback_of(alsa);
    double rate = alsa->config.rate;
    alsa->latency_age = 0;
    if (playback)
        atomic_store(&alsa->device.latencies[SOUND_OUTPUT],
                     (uint32_t)lrint(playback_seconds(alsa, playback) * rate) +
                         playback->adapter.delay);
    if (capture_of(alsa))
        atomic_store(&alsa->device.latencies[SOUND_INPUT],
                     (uint32_t)lrint(capture_seconds(alsa, capture_of(alsa)) * rate));
}

/* ---- Frames ---- */

static SoundStatus await_next(Alsa *alsa)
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
    status = is_following(alsa) ? follow(alsa) : SOUND_OK;
    return restarts && status == SOUND_OK ? SOUND_SKIPPED : status;
}

bool alsa_wait(Device *device, SoundStatus *status)
{
    Alsa *alsa = (Alsa *)device;
    if (alsa->state == ALSA_STUCK) {
        pacer_wait(&alsa->governor);
        *status = SOUND_STUCK;
        return true;
    }
    if (!playback_of(alsa) && !capture_of(alsa))
        return false;
    *status = await_next(alsa);
    return true;
}

bool alsa_read(Device *device, float *samples, size_t length)
{
    (void)length;
    Alsa *alsa = (Alsa *)device;
    bool captured = alsa->captured;
    alsa->captured = false;
    if (captured)
        pcm_read(capture_of(alsa), samples);
    return captured;
}

void alsa_write(Device *device, const float *samples, size_t length)
{
    (void)length;
    const Alsa *alsa = (Alsa *)device;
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
