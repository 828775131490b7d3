/* Between layouts and ALSA's channel maps. */
#pragma once

#include "layout.h"

#include <alsa/asoundlib.h>

/* The map has kdspMaxChannels at most. A position that rtm has no name for, or that an earlier
 * channel has, becomes none. */
Layout chmap_to_layout(const snd_pcm_chmap_t *map);

/* `map` has room for the layout's channels. */
void chmap_from_layout(snd_pcm_chmap_t *map, const Layout *layout);
