#include "layout.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>

enum {
    MOST_CONVENTIONAL = 8
};

static const char *const position_names[POSITION_COUNT] = {
    "NA", "FL", "FR", "FC",  "LFE", "RL",  "RR",  "FLC", "FRC", "RC",
    "SL", "SR", "TC", "TFL", "TFC", "TFR", "TRL", "TRC", "TRR",
};

/* One row for each count of channels. ALSA has no order for seven, and programs send WAV's. */
static const struct {
    const char *name, *usual, *alsa, *vorbis;
} conventions[MOST_CONVENTIONAL] = {
    {"mono", "FC", "FC", "FC"},
    {"stereo", "FL,FR", "FL,FR", "FL,FR"},
    {"2.1", "FL,FR,LFE", "FL,FR,LFE", "FL,FC,FR"},
    {"quad", "FL,FR,RL,RR", "FL,FR,RL,RR", "FL,FR,RL,RR"},
    {"5.0", "FL,FR,FC,RL,RR", "FL,FR,RL,RR,FC", "FL,FC,FR,RL,RR"},
    {"5.1", "FL,FR,FC,LFE,RL,RR", "FL,FR,RL,RR,FC,LFE", "FL,FC,FR,RL,RR,LFE"},
    {"6.1", "FL,FR,FC,LFE,RC,SL,SR", "FL,FR,FC,LFE,RC,SL,SR", "FL,FC,FR,SL,SR,RC,LFE"},
    {"7.1", "FL,FR,FC,LFE,RL,RR,SL,SR", "FL,FR,RL,RR,FC,LFE,SL,SR", "FL,FC,FR,SL,SR,RL,RR,LFE"},
};

/* ---- Text ---- */

const char *position_name(Position position)
{
    return position_names[position];
}

static Position position_named(const char *word, size_t length)
{
    Position position = 0;
    while (position < POSITION_COUNT && (strlen(position_names[position]) != length ||
                                         strncasecmp(position_names[position], word, length) != 0))
        position++;
    return position;
}

static bool list_parse(Layout *layout, const char *text, LayoutText *why)
{
    static const char separators[] = ", ";
    *layout = (Layout){0};
    for (text += strspn(text, separators); *text || layout->channels == 0;) {
        size_t length = strcspn(text, separators);
        Position position = position_named(text, length);
        if (position == POSITION_COUNT) {
            snprintf(why->text, sizeof why->text,
                     "must be mono, stereo, 2.1, quad, 5.0, 5.1, 6.1, 7.1, none, or a list of "
                     "positions such as FL,FR,FC,LFE,RL,RR,RC,SL,SR,NA; \"%.*s\" is none of these",
                     length < 20 ? (int)length : 20, text);
            return false;
        }
        if (position != POSITION_NONE && layout_find(layout, position) >= 0) {
            snprintf(why->text, sizeof why->text,
                     "has %s twice; write NA for a channel that is to get nothing",
                     position_names[position]);
            return false;
        }
        if (layout->channels == kdspMaxChannels) {
            snprintf(why->text, sizeof why->text, "has more than %d positions", kdspMaxChannels);
            return false;
        }
        layout->positions[layout->channels++] = (uint8_t)position;
        text += length + strspn(text + length, separators);
    }
    return true;
}

bool layout_parse(Layout *layout, const char *text, uint32_t channels, LayoutText *why)
{
    if (strcasecmp(text, "none") == 0) {
        *layout = layout_none(channels);
        return true;
    }
    for (size_t i = 0; i < MOST_CONVENTIONAL; i++)
        if (strcasecmp(text, conventions[i].name) == 0)
            return list_parse(layout, conventions[i].usual, why);
    return list_parse(layout, text, why);
}

Layout layout_of_device(const char *text, uint32_t channels)
{
    Layout layout;
    LayoutText why;
    bool fits = layout_parse(&layout, text, channels, &why) && layout.channels == channels;
    return fits ? layout : layout_none(channels);
}

LayoutText layout_print(const Layout *layout)
{
    LayoutText printed = {"none"};
    Layout usual = layout_usual(layout->channels);
    if (layout_mask(layout) == 0)
        return printed;
    if (layout_equals(layout, &usual)) {
        snprintf(printed.text, sizeof printed.text, "%s", conventions[layout->channels - 1].name);
        return printed;
    }
    for (size_t c = 0, used = 0; c < layout->channels; c++)
        used += (size_t)snprintf(printed.text + used, sizeof printed.text - used, "%s%s",
                                 c ? "," : "", position_names[layout->positions[c]]);
    return printed;
}

/* ---- Conventions ---- */

static bool is_conventional(uint32_t channels)
{
    return channels >= 1 && channels <= MOST_CONVENTIONAL;
}

Layout layout_none(uint32_t channels)
{
    return (Layout){.channels = channels};
}

Layout layout_usual(uint32_t channels)
{
    return layout_of_device(is_conventional(channels) ? conventions[channels - 1].usual : "",
                            channels);
}

Layout layout_alsa(uint32_t channels)
{
    return layout_of_device(is_conventional(channels) ? conventions[channels - 1].alsa : "",
                            channels);
}

Layout layout_vorbis(uint32_t channels)
{
    return layout_of_device(is_conventional(channels) ? conventions[channels - 1].vorbis : "",
                            channels);
}

Layout layout_after_task(const Layout *before, uint32_t channels, const Layout *target)
{
    if (channels == before->channels)
        return *before;
    if (channels == target->channels)
        return *target;
    return channels <= 2 || channels > target->channels ? layout_usual(channels)
                                                        : layout_none(channels);
}

Layout layout_from_mask(uint32_t mask, uint32_t channels)
{
    Layout layout = layout_none(channels);
    uint32_t next = 0;
    for (uint8_t position = POSITION_FL; position < POSITION_COUNT && next < channels; position++)
        if (mask >> (position - POSITION_FL) & 1)
            layout.positions[next++] = position;
    return layout;
}

uint32_t layout_mask(const Layout *layout)
{
    uint32_t mask = 0;
    for (size_t c = 0; c < layout->channels; c++)
        mask |= 1U << layout->positions[c] >> POSITION_FL;
    return mask;
}

/* ---- Comparing ---- */

Layout layout_resize(const Layout *layout, uint32_t channels)
{
    Layout resized = layout_none(channels);
    memcpy(resized.positions, layout->positions,
           channels < layout->channels ? channels : layout->channels);
    return resized;
}

Layout layout_sort(const Layout *layout)
{
    uint32_t mask = layout_mask(layout);
    bool distinct = (uint32_t)__builtin_popcount(mask) == layout->channels;
    return distinct ? layout_from_mask(mask, layout->channels) : *layout;
}

bool layout_equals(const Layout *a, const Layout *b)
{
    return a->channels == b->channels && memcmp(a->positions, b->positions, a->channels) == 0;
}

int layout_find(const Layout *layout, Position position)
{
    const uint8_t *found = memchr(layout->positions, (int)position, layout->channels);
    return found ? (int)(found - layout->positions) : -1;
}
