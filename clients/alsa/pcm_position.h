/* Where the application and the DSP are in a PCM's buffer. */
#ifndef RTM_ALSA_PCM_POSITION_H
#define RTM_ALSA_PCM_POSITION_H

#include "pcm.h"

snd_pcm_sframes_t pcm_pointer(Pcm *pcm);
snd_pcm_sframes_t pcm_transfer(Pcm *pcm, const snd_pcm_channel_area_t *areas,
                               snd_pcm_uframes_t offset, snd_pcm_uframes_t size);
int pcm_delay(Pcm *pcm, snd_pcm_sframes_t *frames);
int pcm_poll_revents(Pcm *pcm, unsigned short *events);

#endif
