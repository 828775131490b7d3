/* What an application may choose, and the task that is built for its choice. */
#ifndef RTM_ALSA_PCM_SETUP_H
#define RTM_ALSA_PCM_SETUP_H

#include "pcm.h"

int pcm_offer(snd_pcm_ioplug_t *io);
int pcm_hw_params(Pcm *pcm, snd_pcm_hw_params_t *params);
int pcm_hw_free(Pcm *pcm);
void pcm_sw_params(Pcm *pcm, const snd_pcm_sw_params_t *params);
int pcm_prepare(Pcm *pcm);

/* Whether a map was set, for so many channels. The layout is that map's, or else ALSA's order. */
bool pcm_map_applies(const Pcm *pcm);
Layout pcm_layout(const Pcm *pcm);

#endif
