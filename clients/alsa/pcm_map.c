#include "pcm.h"

#include <signal/chmap.h>

enum {
    MOST_IN_ALSA_ORDER = 8
};

/* Any map can be set, but players choose from a list. These are what files have beside the layouts
 * in ALSA's order. */
static const char *const other_layouts[] = {
    "FL,FR,FC",
    "FL,FR,FC,LFE",
    "FL,FR,FC,RC",
    "FL,FR,SL,SR",
    "FL,FR,FC,LFE,RC",
    "FL,FR,FC,SL,SR",
    "FL,FR,FC,LFE,SL,SR",
    "FL,FR,FC,RC,SL,SR",
    "FL,FR,FC,LFE,RC,SL,SR",
    "FL,FR,FC,RL,RR,SL,SR",
    "FL,FR,FC,LFE,RL,RR,FLC,FRC",
    "FL,FR,FC,LFE,FLC,FRC,SL,SR",
};

enum {
    OTHER_LAYOUTS = sizeof other_layouts / sizeof *other_layouts,
    MOST_OFFERS = MOST_IN_ALSA_ORDER + OTHER_LAYOUTS + 1,
};

static size_t map_bytes(unsigned channels)
{
    return sizeof(snd_pcm_chmap_t) + channels * sizeof(unsigned);
}

static snd_pcm_chmap_t *map_copy(const snd_pcm_chmap_t *map)
{
    snd_pcm_chmap_t *copy = malloc(map_bytes(map->channels));
    return copy ? memcpy(copy, map, map_bytes(map->channels)) : NULL;
}

/* ---- Offering ---- */

static Layout candidate_at(size_t index)
{
    Layout layout = layout_alsa((uint32_t)index + 1);
    LayoutText why;
    if (index >= MOST_IN_ALSA_ORDER)
        layout_parse(&layout, other_layouts[index - MOST_IN_ALSA_ORDER], 0, &why);
    return layout;
}

/* Unless it is told otherwise, mpv folds to the map in the list that is nearest to stereo. So the
 * list of a surround mix has nothing narrower than the mix. */
static size_t offers_list(const Pcm *pcm, Layout offers[MOST_OFFERS])
{
    Layout own = stream_device_layout(&pcm->info, !pcm_plays(pcm));
    uint32_t mask = layout_mask(&own);
    uint32_t least = pcm_plays(pcm) && mask && own.channels > 2 ? own.channels + 1 : 1;
    bool lacks_own = mask != 0;
    size_t count = 0;
    for (size_t i = 0; i < MOST_IN_ALSA_ORDER + OTHER_LAYOUTS; i++) {
        offers[count] = candidate_at(i);
        bool is_own = layout_mask(&offers[count]) == mask;
        lacks_own &= !is_own;
        count += is_own || offers[count].channels >= least;
    }
    offers[count] = own;
    return count + lacks_own;
}

snd_pcm_chmap_query_t **pcm_query_chmaps(const Pcm *pcm)
{
    Layout offers[MOST_OFFERS];
    size_t count = offers_list(pcm, offers);
    snd_pcm_chmap_query_t **maps = calloc(count + 1, sizeof(snd_pcm_chmap_query_t *));
    for (size_t i = 0; maps && i < count; i++) {
        maps[i] = malloc(offsetof(snd_pcm_chmap_query_t, map) + map_bytes(offers[i].channels));
        if (!maps[i]) {
            snd_pcm_free_chmaps(maps);
            return NULL;
        }
        maps[i]->type = SND_CHMAP_TYPE_VAR;
        chmap_from_layout(&maps[i]->map, &offers[i]);
    }
    return maps;
}

snd_pcm_chmap_t *pcm_get_chmap(const Pcm *pcm)
{
    if (pcm_map_applies(pcm))
        return map_copy(pcm->map);
    Layout layout = pcm_layout(pcm);
    snd_pcm_chmap_t *map = layout.channels ? malloc(map_bytes(layout.channels)) : NULL;
    if (map)
        chmap_from_layout(map, &layout);
    return map;
}

/* ---- Setting ---- */

/* A position that rtm does not know would go unheard. */
static bool map_check(const Pcm *pcm, const snd_pcm_chmap_t *map)
{
    if (map->channels < 1 || map->channels > kdspMaxChannels ||
        (pcm->port.stream.fifo && map->channels != pcm->io.channels)) {
        SNDERR("rtm: a map of %u channels does not fit the stream", map->channels);
        return false;
    }
    Layout layout = chmap_to_layout(map);
    for (unsigned c = 0; c < map->channels; c++)
        if (map->pos[c] > SND_CHMAP_LAST ||
            (layout.positions[c] == POSITION_NONE && map->pos[c] > SND_CHMAP_NA)) {
            SNDERR("rtm: channel %u of the map has a position or a flag that rtm does not know", c);
            return false;
        }
    return true;
}

/* A new map needs a new task, and what the old one holds would be lost. */
static bool is_busy(const Pcm *pcm)
{
    snd_pcm_state_t state = pcm->io.state;
    if (state == SND_PCM_STATE_PREPARED)
        return pcm->io.appl_ptr != 0;
    return pcm->port.stream.fifo && state != SND_PCM_STATE_SETUP && state != SND_PCM_STATE_XRUN;
}

static int map_adopt(Pcm *pcm, snd_pcm_chmap_t *map)
{
    pcm->map = map;
    pcm->stale = true;
    return pcm->io.state == SND_PCM_STATE_PREPARED ? pcm_prepare(pcm) : 0;
}

int pcm_set_chmap(Pcm *pcm, const snd_pcm_chmap_t *map)
{
    if (pcm->lost || is_busy(pcm))
        return pcm->lost ? -ENODEV : -EBUSY;
    if (!map_check(pcm, map))
        return -EINVAL;
    snd_pcm_chmap_t *old = pcm->map;
    snd_pcm_chmap_t *copy = map_copy(map);
    if (!copy)
        return -ENOMEM;
    int error = map_adopt(pcm, copy);
    if (error)
        map_adopt(pcm, old);
    free(error ? copy : old);
    return error;
}
