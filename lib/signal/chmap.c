#include "chmap.h"

static const unsigned alsa_positions[POSITION_COUNT] = {
    SND_CHMAP_UNKNOWN, SND_CHMAP_FL,  SND_CHMAP_FR,  SND_CHMAP_FC,  SND_CHMAP_LFE,
    SND_CHMAP_RL,      SND_CHMAP_RR,  SND_CHMAP_FLC, SND_CHMAP_FRC, SND_CHMAP_RC,
    SND_CHMAP_SL,      SND_CHMAP_SR,  SND_CHMAP_TC,  SND_CHMAP_TFL, SND_CHMAP_TFC,
    SND_CHMAP_TFR,     SND_CHMAP_TRL, SND_CHMAP_TRC, SND_CHMAP_TRR,
};

static Position position_of(unsigned alsa)
{
    for (Position position = 0; position < POSITION_COUNT; position++)
        if (alsa_positions[position] == alsa)
            return position;
    return alsa == SND_CHMAP_MONO ? POSITION_FC : POSITION_NONE;
}

/* In 7.1, HDMI's "rear" pair stands at the sides, and its "rear centre" pair behind. */
static void hdmi_rename(Layout *layout, const snd_pcm_chmap_t *map, unsigned hdmi, Position rear,
                        Position side)
{
    for (unsigned c = 0; c < map->channels; c++) {
        if ((map->pos[c] & SND_CHMAP_POSITION_MASK) != hdmi || layout_find(layout, side) >= 0)
            continue;
        int other = layout_find(layout, rear);
        if (other >= 0)
            layout->positions[other] = (uint8_t)side;
        layout->positions[c] = (uint8_t)rear;
    }
}

Layout chmap_to_layout(const snd_pcm_chmap_t *map)
{
    Layout layout = layout_none(map->channels);
    for (unsigned c = 0; c < map->channels; c++)
        if (!(map->pos[c] & SND_CHMAP_DRIVER_SPEC))
            layout.positions[c] = (uint8_t)position_of(map->pos[c] & SND_CHMAP_POSITION_MASK);
    for (unsigned c = 0; c < map->channels; c++)
        if (layout_find(&layout, layout.positions[c]) != (int)c)
            layout.positions[c] = POSITION_NONE;
    hdmi_rename(&layout, map, SND_CHMAP_RLC, POSITION_RL, POSITION_SL);
    hdmi_rename(&layout, map, SND_CHMAP_RRC, POSITION_RR, POSITION_SR);
    return layout;
}

void chmap_from_layout(snd_pcm_chmap_t *map, const Layout *layout)
{
    map->channels = layout->channels;
    for (unsigned c = 0; c < layout->channels; c++)
        map->pos[c] = alsa_positions[layout->positions[c]];
    if (layout->channels == 1 && layout->positions[0] == POSITION_FC)
        map->pos[0] = SND_CHMAP_MONO;
}
