/* The `alsa:` devices: playback and capture, of which either may be absent. alsa_setup.c opens and
 * closes them, and alsa.c runs them. */
#ifndef RTM_DAEMON_ALSA_H
#define RTM_DAEMON_ALSA_H

#include "card_mixer.h"
#include "device/toolkit/follower.h"
#include "device/toolkit/pacer.h"
#include "device/toolkit/skew.h"
#include "reservation.h"

#include <stdatomic.h>

typedef struct Pcm Pcm;

enum {
    ALSA_PLAYBACK,
    ALSA_CAPTURE,
    ALSA_SIDES
};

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
    Pcm *pcm, *gone;          /* the clock moves it from the one to the other */
    _Atomic uint32_t latency; /* in our own samples; it outlasts the closing */

    /* The event loop's alone. */
    const char *name; /* NULL if this side is not wanted */
    bool missing;
    Pcm *found;
    Reservation
        reservation; /* it outlasts alsa_close, so that nobody gets in before the reopening */
} AlsaSide;

/* Zeroed, it is closed. */
typedef struct Alsa {
    SoundConfig config;
    AlsaSide sides[ALSA_SIDES];
    AlsaState state;
    AlsaBond bond;
    Follower follower;
    Skew skew;
    bool captured;        /* a frame waits for alsa_read */
    Pacer governor;       /* for a PCM that is always ready */
    uint32_t latency_age; /* samples since the latencies were measured */

    bool plays_to_server;
    char hint[160];
    CardMixer mixer;
    int64_t handover_ns; /* until when a program that has agreed to close a card is waited for */
} Alsa;

/* A name is NULL for a direction that is not wanted. On failure, a direction that could be opened
 * is open all the same. */
bool alsa_open(Alsa *alsa, const char *playback, const char *capture, const SoundConfig *config,
               Problem *problem);

/* Lets all that was written be heard first. */
void alsa_close(Alsa *alsa);

/* Closes it, and lets sound servers have its cards again. */
void alsa_give_back(Alsa *alsa);

/* The layout of our channels on that side: the usual one if the side is not open. */
Layout alsa_layout(const Alsa *alsa, size_t side);

/* As the calls of sound.h with the same names. */
bool alsa_drop_gone(Alsa *alsa, Problem *problem);
bool alsa_find(Alsa *alsa);
void alsa_take_found(Alsa *alsa);

/* [clock] Whether either direction is open and has not failed. */
bool alsa_is_working(const Alsa *alsa);

/* [clock] Only while it is working. */
SoundStatus alsa_wait(Alsa *alsa);

/* [clock] One frame each. Reading gives false, and no samples, if nothing is being captured. */
bool alsa_read(Alsa *alsa, float *samples);
void alsa_write(Alsa *alsa, const float *samples);

/* [clock] Each is for alsa_setup.c too. */
Follower alsa_follower(const Pcm *playback, const Pcm *capture);
void alsa_measure(Alsa *alsa);
void alsa_play_out(Alsa *alsa);

#endif
