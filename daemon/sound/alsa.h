/* The `alsa:` devices: playback and capture, which start together and pace the frames together.
 * Either may be absent. */
#ifndef RTM_DAEMON_ALSA_H
#define RTM_DAEMON_ALSA_H

#include "pacer.h"
#include "sound.h"

typedef struct Pcm Pcm;

typedef enum AlsaState {
    ALSA_IDLE, /* it starts with the first wait, however long after the opening that comes */
    ALSA_RUNNING,
    ALSA_STUCK,
} AlsaState;

/* Zeroed, it is closed. */
typedef struct Alsa {
    Pcm *playback, *capture;
    AlsaState state;
    Pacer governor;       /* for a PCM that is always ready */
    uint32_t latency;     /* of playback, in samples */
    uint32_t latency_age; /* samples since that was measured */
} Alsa;

/* A name is NULL for a direction that is not wanted. On failure, a direction that could be opened
 * is open all the same. */
bool alsa_open(Alsa *alsa, const char *playback, const char *capture, const SoundConfig *config,
               Problem *problem);

/* Lets all that was written be heard first. */
void alsa_close(Alsa *alsa);

/* [clock] Whether either direction is open and has not failed. */
bool alsa_is_working(const Alsa *alsa);

/* [clock] Only while it is working. */
SoundStatus alsa_wait(Alsa *alsa);

/* [clock] One frame each. Reading gives false, and no samples, if nothing is being captured. */
bool alsa_read(Alsa *alsa, float *samples);
void alsa_write(Alsa *alsa, const float *samples);

#endif
