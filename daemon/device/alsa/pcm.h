/* One direction of an ALSA device. pcm_setup.c opens it, and pcm.c runs it. Counts are of the
 * device's own samples, except where they say otherwise. */
#pragma once

#include "device/toolkit/adapter.h"

#include <signal/sample_format.h>

#include <alsa/asoundlib.h>

enum {
    PCM_MOST_DESCRIPTORS = 16,
    PCM_LEAST_PERIODS = 3,
};

typedef struct Pcm {
    snd_pcm_t *handle;
    snd_pcm_stream_t direction;
    int card;   /* negative for a sound server or another plugin */
    int device; /* of that card */
    bool mapped;
    SampleFormat format;
    Signal signal;
    Layout layout; /* its channel map, or else ALSA's order, or none for many inputs */
    uint32_t period, buffer;
    struct pollfd descriptors[PCM_MOST_DESCRIPTORS];
    unsigned descriptor_count;

    Adapter adapter;
    char *block, *silence; /* the most of a frame each, in the device's format */
    size_t unsent;         /* the block met an underrun, and is to be played after the restart */
    SoundStatus trouble;   /* met by a transfer, for the next wait to report */
    uint64_t sleeps;       /* how often the device has made us wait */
    double fullest;        /* the seconds that playback has queued when it starts */
} Pcm;

/* It chooses what is nearest to `config`. The problem's text does not repeat `name`. `busy` says
 * whether another program was the cause. */
Pcm *pcm_open(const char *name, snd_pcm_stream_t direction, const SoundConfig *config, bool *busy,
              Problem *problem);

/* Readies it to carry frames, in this role from now on. False if it cannot be. */
bool pcm_adapt(Pcm *pcm, const SoundConfig *config, AdapterRole role);

/* Drops what has not been played. NULL is allowed. */
void pcm_close(Pcm *pcm);

/* All that follow are [clock]. */

/* Starts it, or starts it again, with any that is linked to it. Playback begins with a buffer full
 * of silence. */
SoundStatus pcm_start(Pcm *pcm);

/* Waits until a frame can be moved. SOUND_SKIPPED asks for pcm_start. */
SoundStatus pcm_wait(Pcm *pcm, int64_t deadline_ns);

/* What can be moved, with no wait, and the seconds since the device last added to that. */
SoundStatus pcm_look(Pcm *pcm, size_t *ready, double *age);

/* The seconds until a sample that is played now is heard. That counts what the driver has taken
 * out of the buffer and not yet played, which on USB is most of it. */
double pcm_queued(Pcm *pcm);

/* Waits until a frame more would leave playback's queue `spare` seconds short of its fullest. Gives
 * the seconds since that became so. */
double pcm_wait_spare(Pcm *pcm, double spare);

/* See adapter_follow. */
void pcm_follow(Pcm *pcm);

/* Each moves the frame that pcm_wait has promised. */
void pcm_read(Pcm *pcm, float *frame);
void pcm_write(Pcm *pcm, const float *frame);

/* Plays silence, or drops what was captured. */
void pcm_skip(Pcm *pcm, size_t count);

/* What lies between the buffer and the loudspeaker or microphone. */
uint32_t pcm_delay_beyond(Pcm *pcm);
