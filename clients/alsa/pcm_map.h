/* A PCM's channel map, which tells the position of each of the application's channels. */
#ifndef RTM_ALSA_PCM_MAP_H
#define RTM_ALSA_PCM_MAP_H

#include "pcm.h"

snd_pcm_chmap_query_t **pcm_query_chmaps(const Pcm *pcm);
snd_pcm_chmap_t *pcm_get_chmap(const Pcm *pcm);
int pcm_set_chmap(Pcm *pcm, const snd_pcm_chmap_t *map);

#endif
