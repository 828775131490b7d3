/* An ALSA PCM on a stream. The FIFO is its buffer: the host's end follows the application's
 * pointer, and the DSP's end is the hardware pointer. */
#ifndef RTM_ALSA_PCM_H
#define RTM_ALSA_PCM_H

#include "stream.h"

#include <alsa/asoundlib.h>
#include <alsa/pcm_external.h>

typedef struct Pcm {
    snd_pcm_ioplug_t io; /* first, so that its callbacks can find the rest; it polls a timer */
    DSPDevice *device;
    DSPTaskFile *file;
    Stream stream;
    snd_pcm_uframes_t boundary, avail_min, stop_threshold;

    /* Samples of each channel since the stream was prepared. */
    uint64_t host_position, dsp_position;
    uint32_t beyond; /* the delay that lies past the FIFO */
    bool running;
    bool stale;  /* the task must be built again, as after a change of gear */
    bool ending; /* the FIFO is finished */
    bool ended;  /* and the task has played it all */
    bool lost;   /* rtmd or the task is gone for good */
} Pcm;

extern const snd_pcm_ioplug_callback_t pcm_callbacks;

/* Gives 0, or prints librtm's last error and gives an error of ALSA's. */
int pcm_check(Pcm *pcm, DSPError error);

#endif
