/* One direction of an ALSA device. pcm_setup.c opens it, and pcm.c runs it. */
#ifndef RTM_DAEMON_PCM_H
#define RTM_DAEMON_PCM_H

#include "sample.h"
#include "sound.h"

#include <alsa/asoundlib.h>

enum {
    PCM_MOST_DESCRIPTORS = 16
};

typedef struct Pcm {
    snd_pcm_t *handle;
    snd_pcm_stream_t direction;
    SampleFormat format;
    uint32_t rate, frame, channels;
    uint32_t period, buffer; /* samples */
    struct pollfd descriptors[PCM_MOST_DESCRIPTORS];
    unsigned descriptor_count;

    char *block, *silence; /* a frame each, in the device's format */
    bool unsent;           /* the block met an underrun, and is to be played after the restart */
    SoundStatus trouble;   /* met by a transfer, for the next wait to report */
    uint64_t sleeps;       /* how often the device has made us wait */
} Pcm;

Pcm *pcm_open(const char *name, snd_pcm_stream_t direction, const SoundConfig *config,
              Problem *problem);

/* Drops what has not been played. NULL is allowed. */
void pcm_close(Pcm *pcm);

/* All that follow are [clock]. */

/* Starts it, or starts it again. Playback begins with a buffer full of silence. */
bool pcm_start(Pcm *pcm);

/* Waits until a frame can be moved. SOUND_SKIPPED asks for pcm_start. */
SoundStatus pcm_wait(Pcm *pcm, int64_t deadline_ns);

/* Each moves the frame that pcm_wait has promised. */
void pcm_read(Pcm *pcm, float *samples);
void pcm_write(Pcm *pcm, const float *samples);
void pcm_write_silence(Pcm *pcm);

/* Samples from a write to the loudspeaker, when the buffer is full. */
uint32_t pcm_latency(Pcm *pcm);

#endif
