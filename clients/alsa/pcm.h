/* An ALSA PCM on a port, which is its buffer: the host's end follows the application's
 * pointer, and the DSP's end is the hardware pointer. */
#ifndef RTM_ALSA_PCM_H
#define RTM_ALSA_PCM_H

#include "port.h"

#include <alsa/asoundlib.h>
#include <alsa/pcm_external.h>
#include <pthread.h>

enum {
    SECOND_NS = 1000000000
};

typedef struct Pcm {
    snd_pcm_ioplug_t io;  /* first, so that its callbacks can find the rest; it polls a timer */
    pthread_mutex_t lock; /* of all that follows; see pcm_callbacks.c */
    DSPDevice *device;
    DSPDeviceInfo info; /* as it was last asked for */
    DSPTaskFile *file;
    snd_pcm_chmap_t *map; /* NULL until the application sets one */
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

/* All below need the lock, and those that are named after a callback of ALSA's do its work. */

/* ---- pcm.c ---- */

int pcm_start(Pcm *pcm);
int pcm_stop(Pcm *pcm);
int pcm_prepare(Pcm *pcm);
int pcm_hw_params(Pcm *pcm);
int pcm_hw_free(Pcm *pcm);
void pcm_sw_params(Pcm *pcm, const snd_pcm_sw_params_t *params);

/* Gives -EAGAIN until the task has played all that was written. */
int pcm_drain(Pcm *pcm);

/* ---- pcm_events.c ---- */

/* Gives 0, or prints librtm's last error and gives an error of ALSA's. */
int pcm_check(Pcm *pcm, DSPError error);

/* A timer wakes the application, so that no other process stands between it and the DSP. */
void pcm_set_timer(const Pcm *pcm, bool ticking);

/* Takes rtmd's messages. Gives -ENODEV once the stream is lost. */
int pcm_hear(Pcm *pcm);

/* ---- pcm_map.c ---- */

/* The map that was set, if it is for so many channels, and else ALSA's order. */
Layout pcm_layout(const Pcm *pcm);

snd_pcm_chmap_query_t **pcm_query_chmaps(const Pcm *pcm);
snd_pcm_chmap_t *pcm_get_chmap(const Pcm *pcm);
int pcm_set_chmap(Pcm *pcm, const snd_pcm_chmap_t *map);

/* ---- pcm_position.c ---- */

/* No callback tells of a rewind or a forward: the application's pointer has just moved. */
void pcm_follow_application(Pcm *pcm);

snd_pcm_sframes_t pcm_pointer(Pcm *pcm);
snd_pcm_sframes_t pcm_transfer(Pcm *pcm, const snd_pcm_channel_area_t *areas,
                               snd_pcm_uframes_t offset, snd_pcm_uframes_t size);
int pcm_delay(Pcm *pcm, snd_pcm_sframes_t *frames);
int pcm_poll_revents(Pcm *pcm, unsigned short *events);

#endif
