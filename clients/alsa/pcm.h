/* An ALSA PCM on a port, which is its buffer: the host's end follows the application's
 * pointer, and the DSP's end is the hardware pointer.
 *
 * pcm.c has the state, and what changes it unasked. The other pcm_ files stand on it, and
 * pcm_plugin.c on them. Their functions need the lock, and those that are named after a callback of
 * ALSA's do its work. */
#pragma once

#include "port.h"

#include <wire/futex.h>

#include <alsa/asoundlib.h>
#include <alsa/pcm_external.h>
#include <pthread.h>

enum {
    LEAST_BUFFER_FRAMES = 2, /* rtmd's */
};

typedef struct Pcm {
    snd_pcm_ioplug_t io;  /* first, so that its callbacks can find the rest */
    pthread_mutex_t lock; /* of all that follows; see pcm_plugin.c */
    DSPDevice *device;
    DSPDeviceInfo info;      /* as it was last asked for */
    char name[kdspNameSize]; /* of its task */
    DSPTaskFile *file;
    snd_pcm_chmap_t *map; /* NULL until the application sets one */
    Port port;
    snd_pcm_uframes_t boundary, avail_min, start_threshold, stop_threshold;
    snd_pcm_uframes_t lengthening; /* by how much the buffer is longer than was asked */

    /* Samples of each channel since the stream was prepared. */
    uint64_t host_position, dsp_position;
    snd_pcm_uframes_t reported; /* to ALSA, as the hardware pointer */
    uint32_t beyond;            /* the delay that lies outside the stream's task */
    bool running;
    bool draining;
    bool sealed; /* the FIFO is finished */
    bool stale;  /* the task must be built again, as after a change of gear */
    bool lost;   /* rtmd or the task is gone for good */

    /* Times on the monotonic clock; 0 where there is none. */
    int64_t start_due_ns; /* the stream runs, and until then its task waits for more samples */
    int64_t ended_ns;     /* the task had played all of the finished FIFO */
    int64_t moved_ns;     /* of the DSP's last move that was seen */
    int64_t alive_ns;     /* rtmd was last known to be working */

    int timer;
    bool ticking;
    pthread_t thread;
    bool has_thread;  /* it has not been joined */
    bool thread_runs; /* and has not left its loop */
} Pcm;

static inline bool pcm_plays(const Pcm *pcm)
{
    return pcm->io.stream == SND_PCM_STREAM_PLAYBACK;
}

static inline int64_t pcm_duration_ns(const Pcm *pcm, uint64_t samples)
{
    return pcm->io.rate ? (int64_t)(samples * NS_PER_SECOND / pcm->io.rate) : 0;
}

/* The application's samples in so many of rtmd's frames, rounded up. */
static inline uint64_t pcm_count_in_frames(const Pcm *pcm, unsigned frames)
{
    return ((uint64_t)frames * pcm->info.frame * pcm->io.rate + pcm->info.rate - 1) /
           pcm->info.rate;
}

/* ---- pcm.c ---- */

/* Gives 0, or prints librtm's last error and gives an error of ALSA's. */
int pcm_check(Pcm *pcm, DSPError error);

/* A timer wakes the application, so that no other process stands between it and the DSP. */
void pcm_set_timer(Pcm *pcm, bool ticking);

/* How far the application's pointer is ahead of the host's end. It is behind after a rewind, and
 * after a capture has mapped more than it took. */
int64_t pcm_application_lead(const Pcm *pcm);

/* No callback tells of a rewind, a forward or a reset: the application's pointer has just moved. */
void pcm_follow_application(Pcm *pcm);

/* Sets `beyond`. */
int pcm_measure_path(Pcm *pcm);

/* Whether too little has been written for the task to start. */
bool pcm_is_too_short(const Pcm *pcm);

/* Starts the task now. */
int pcm_activate(Pcm *pcm);

/* Starts a task that was waiting for more samples, if it has them now or has waited long enough. */
void pcm_follow_start(Pcm *pcm);

int pcm_stop(Pcm *pcm);

/* Stops, and goes to the state SETUP. */
int pcm_end_drain(Pcm *pcm);

/* Takes rtmd's messages, and does what has fallen due. Gives -ENODEV once the stream is lost. */
int pcm_update(Pcm *pcm);

/* ---- pcm_setup.c: what an application may choose, and the task that is built for that ---- */

int pcm_offer(snd_pcm_ioplug_t *io);
int pcm_hw_params(Pcm *pcm, snd_pcm_hw_params_t *params);
int pcm_hw_free(Pcm *pcm);
void pcm_sw_params(Pcm *pcm, const snd_pcm_sw_params_t *params);
int pcm_prepare(Pcm *pcm);

/* Whether a map was set, for so many channels. The layout is that map's, or else ALSA's order. */
bool pcm_map_applies(const Pcm *pcm);
Layout pcm_layout(const Pcm *pcm);

/* ---- pcm_map.c: the position of each of the application's channels ---- */

snd_pcm_chmap_query_t **pcm_query_chmaps(const Pcm *pcm);
snd_pcm_chmap_t *pcm_get_chmap(const Pcm *pcm);
int pcm_set_chmap(Pcm *pcm, const snd_pcm_chmap_t *map);

/* ---- pcm_position.c: where the application and the DSP are in the buffer ---- */

snd_pcm_sframes_t pcm_pointer(Pcm *pcm);
snd_pcm_sframes_t pcm_transfer(Pcm *pcm, const snd_pcm_channel_area_t *areas,
                               snd_pcm_uframes_t offset, snd_pcm_uframes_t size);
int pcm_delay(Pcm *pcm, snd_pcm_sframes_t *frames);
int pcm_poll_revents(Pcm *pcm, unsigned short *events);

/* ---- pcm_transport.c: starting, and draining ---- */

int pcm_start(Pcm *pcm);

/* Both give -EAGAIN until all that was written has been played, or all that was recorded has been
 * read. Only the first begins a drain. */
int pcm_drain(Pcm *pcm);
int pcm_drain_result(Pcm *pcm);

/* Sees that what is due gets done, even if the application makes no more calls. */
void pcm_start_thread(Pcm *pcm);

/* Without the lock: waits for the thread, which ends when nothing is due. */
void pcm_join_thread(Pcm *pcm);

/* Without the lock: waits a moment, or until rtmd has a message. */
void pcm_await_news(Pcm *pcm);
