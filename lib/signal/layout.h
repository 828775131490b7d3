/* A layout gives each channel of a signal a position: the loudspeaker that the channel is for. */
#pragma once

#include <rtm/types.h>

/* Front, rear, side and top; left, centre and right. They are in the order of a WAV's mask. */
typedef enum Position {
    POSITION_NONE,
    POSITION_FL,
    POSITION_FR,
    POSITION_FC,
    POSITION_LFE,
    POSITION_RL,
    POSITION_RR,
    POSITION_FLC,
    POSITION_FRC,
    POSITION_RC,
    POSITION_SL,
    POSITION_SR,
    POSITION_TC,
    POSITION_TFL,
    POSITION_TFC,
    POSITION_TFR,
    POSITION_TRL,
    POSITION_TRC,
    POSITION_TRR,
    POSITION_COUNT
} Position;

typedef struct Layout {
    uint32_t channels;
    uint8_t positions[kdspMaxChannels];
} Layout;

typedef struct LayoutText {
    char text[kdspLayoutSize];
} LayoutText;

/* The layout that a convention gives to so many channels. None has positions for more than 8. */
Layout layout_none(uint32_t channels);
Layout layout_usual(uint32_t channels);  /* WAV's order: FL FR FC LFE RL RR SL SR */
Layout layout_alsa(uint32_t channels);   /* FL FR RL RR FC LFE SL SR */
Layout layout_vorbis(uint32_t channels); /* and Opus's: FL FC FR SL SR RL RR LFE */

/* A WAV's mask has a bit for each position, and its channels are in the order of the bits. Channels
 * past the last bit have no position. */
Layout layout_from_mask(uint32_t mask, uint32_t channels);
uint32_t layout_mask(const Layout *layout);

/* What a stream's task gives out, if it took `before` and gives so many channels, on the way to
 * `target`. A task does not say, so this follows what tasks are usually for: one that keeps the
 * count keeps the layout, and a crossover is wired by number. */
Layout layout_after_task(const Layout *before, uint32_t channels, const Layout *target);

/* Cuts channels off the end, or adds some with no position. */
Layout layout_resize(const Layout *layout, uint32_t channels);

/* The same positions in WAV's order. A layout with a position twice, or a channel without one, is
 * left as it is. */
Layout layout_sort(const Layout *layout);

bool layout_equals(const Layout *a, const Layout *b);

/* The first channel at that position, or -1. */
int layout_find(const Layout *layout, Position position);

/* Reads a name such as "5.1", or a list such as "FL,FR,NA,LFE". "none" has no count of its own, and
 * takes `channels`. On failure `why` says what is wrong, to follow the name of the setting. */
bool layout_parse(Layout *layout, const char *text, uint32_t channels, LayoutText *why);

/* The same for a text that rtmd gave. If the text does not fit, the layout has no positions. */
Layout layout_of_device(const char *text, uint32_t channels);

/* The layout's name if it has one, else its list. */
LayoutText layout_print(const Layout *layout);

/* "FL", or "NA" for no position. */
const char *position_name(Position position);
