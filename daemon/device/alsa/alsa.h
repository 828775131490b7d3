/* The `alsa:` devices: playback and capture, of which either may be absent. alsa_setup.c opens and
 * closes them, and alsa.c runs them. */
#pragma once

#include "card_mixer.h"
#include "device/toolkit/follower.h"
#include "device/toolkit/pacer.h"
#include "device/toolkit/skew.h"
#include "reservation.h"

#include <stdatomic.h>

typedef struct Pcm Pcm;

typedef enum AlsaState {
    ALSA_IDLE, /* it starts with the first wait, however long after the opening that comes */
    ALSA_RUNNING,
    ALSA_STUCK,
} AlsaState;

/* How capture keeps time with playback, when there are both. */
typedef enum AlsaBond {
    ALSA_IN_STEP,   /* one clock; they are started one after the other */
    ALSA_LINKED,    /* one clock; the kernel starts both on the same sample */
    ALSA_FOLLOWING, /* two clocks; playback's paces the frames */
    ALSA_PARTED,    /* the same, on one card whose capture has drifted or has been late */
} AlsaBond;

typedef struct AlsaSide {
    Pcm *pcm, *gone; /* the clock moves it from the one to the other */

    /* The event loop's alone. */
    bool missing;
    Pcm *found;
    Reservation reservation; /* kept while it is reopened, so that nobody else gets in */
} AlsaSide;

typedef struct Alsa {
    Device device;
    SoundConfig config;
    AlsaSide sides[SOUND_DIRECTIONS];
    AlsaState state;
    AlsaBond bond;
    Follower follower;
    Skew skew;
    bool captured;        /* a frame waits for alsa_read */
    Pacer governor;       /* for a PCM that is always ready */
    uint32_t latency_age; /* samples since the latencies were measured */

    CardMixer mixer;
    int64_t handover_ns; /* until when a program that has agreed to close a card is waited for */
} Alsa;

/* [clock] The operations of alsa_kind. Each moves one frame. */
bool alsa_wait(Device *device, SoundStatus *status);
bool alsa_read(Device *device, float *samples, size_t length);
void alsa_write(Device *device, const float *samples, size_t length);

/* [clock] Each is for alsa_setup.c too. */
Follower alsa_follower(const Pcm *playback, const Pcm *capture);
void alsa_measure(Alsa *alsa);
void alsa_play_out(Alsa *alsa);
