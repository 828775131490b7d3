/* An ALSA PCM on a port, which is its buffer: the host's end follows the application's
 * pointer, and the DSP's end is the hardware pointer. */
#ifndef RTM_ALSA_PCM_H
#define RTM_ALSA_PCM_H

#include "port.h"

#include <alsa/asoundlib.h>
#include <alsa/pcm_external.h>

enum {
    SECOND_NS = 1000000000
};

typedef struct Pcm {
    snd_pcm_ioplug_t io; /* first, so that its callbacks can find the rest; it polls a timer */
    DSPDevice *device;
    DSPTaskFile *file;
    Port port;
    snd_pcm_uframes_t boundary, avail_min, stop_threshold;

    /* Samples of each channel since the stream was prepared. */
    uint64_t host_position, dsp_position;
    uint32_t beyond; /* the delay that lies outside the stream's task */
    bool running;
    bool stale;  /* the task must be built again, as after a change of gear */
    bool ending; /* the FIFO is finished */
    bool ended;  /* and the task has played it all */
    bool lost;   /* rtmd or the task is gone for good */
} Pcm;

extern const snd_pcm_ioplug_callback_t pcm_callbacks;

static inline bool pcm_plays(const Pcm *pcm)
{
    return pcm->io.stream == SND_PCM_STREAM_PLAYBACK;
}

/* ---- pcm_events.c ---- */

/* Gives 0, or prints librtm's last error and gives an error of ALSA's. */
int pcm_check(Pcm *pcm, DSPError error);

/* A timer wakes the application, so that no other process stands between it and the DSP. */
void pcm_set_timer(const Pcm *pcm, bool ticking);

/* Takes rtmd's messages. Gives -ENODEV once the stream is lost. */
int pcm_hear(Pcm *pcm, int timeout_ms);

/* ---- pcm_position.c ---- */

/* No callback tells of a rewind or a forward: the application's pointer has just moved. */
void pcm_follow_application(Pcm *pcm);

/* ALSA's callbacks. */
snd_pcm_sframes_t pcm_pointer(snd_pcm_ioplug_t *io);
snd_pcm_sframes_t pcm_transfer(snd_pcm_ioplug_t *io, const snd_pcm_channel_area_t *areas,
                               snd_pcm_uframes_t offset, snd_pcm_uframes_t size);
int pcm_delay(snd_pcm_ioplug_t *io, snd_pcm_sframes_t *frames);
int pcm_poll_revents(snd_pcm_ioplug_t *io, struct pollfd *sources, unsigned count,
                     unsigned short *events);

#endif
