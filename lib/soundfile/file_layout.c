#include "file_layout.h"

#include <stdlib.h>
#include <string.h>

FileLayout file_layout_guessed(uint32_t channels)
{
    return (FileLayout){layout_usual(channels), false};
}

FileLayout file_layout_stated(const Layout *layout)
{
    return (FileLayout){layout->channels == 1 ? layout_usual(1) : *layout, true};
}

/* Programs give stereo a mask of 0, or the mask of mono. */
FileLayout file_layout_of_mask(uint32_t mask, uint32_t channels)
{
    Layout layout = layout_from_mask(mask, channels);
    if (channels <= 2 && layout_find(&layout, POSITION_NONE) >= 0)
        return file_layout_guessed(channels);
    return file_layout_stated(&layout);
}

FileLayout file_layout_of_flac(const char *mask, uint32_t channels)
{
    char *end = NULL;
    unsigned long bits = mask ? strtoul(mask, &end, 16) : 0;
    if (end != mask)
        return file_layout_of_mask((uint32_t)bits, channels);
    Layout layout = layout_usual(channels);
    if (channels == 3)
        layout.positions[2] = POSITION_FC;
    return file_layout_stated(&layout);
}

bool layout_needs_stating(const Layout *layout)
{
    Layout stereo = layout_usual(2);
    if (layout->channels != 2)
        return layout->channels > 2;
    return layout_find(layout, POSITION_NONE) < 0 && layout_mask(layout) != layout_mask(&stereo);
}

/* ---- Orders ---- */

static void reorder_add(Reorder *reorder, uint32_t from, Position position)
{
    uint32_t to = reorder->layout.channels++;
    reorder->layout.positions[to] = (uint8_t)position;
    reorder->from[to] = (uint8_t)from;
    reorder->moves |= from != to;
}

Reorder reorder_to_wav(const Layout *layout)
{
    Reorder reorder = {0};
    for (Position position = POSITION_FL; position < POSITION_COUNT; position++)
        if (layout_find(layout, position) >= 0)
            reorder_add(&reorder, (uint32_t)layout_find(layout, position), position);
    for (uint32_t c = 0; c < layout->channels; c++)
        if (!layout->positions[c] || layout_find(layout, layout->positions[c]) != (int)c)
            reorder_add(&reorder, c, POSITION_NONE);
    return reorder;
}

Reorder reorder_continue(const Reorder *to_wav, const Layout *layout)
{
    Reorder back = reorder_to_wav(layout);
    Reorder reorder = {.layout = *layout};
    for (uint32_t c = 0; c < layout->channels; c++) {
        reorder.from[back.from[c]] = to_wav->from[c];
        reorder.moves |= back.from[c] != to_wav->from[c];
    }
    return reorder;
}

void reorder_run(const Reorder *reorder, float *to, const float *from, size_t length)
{
    size_t channels = reorder->layout.channels;
    for (size_t i = 0; i < length; i++, to += channels, from += channels) {
        float before[kdspMaxChannels];
        memcpy(before, from, channels * sizeof *from);
        for (size_t c = 0; c < channels; c++)
            to[c] = before[reorder->from[c]];
    }
}
