#include "file_layout.h"

#include "caf_layout.h"
#include "wav.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum {
    FLAC_LAST_BLOCK = 0x80,
    FLAC_COMMENT_BLOCK = 4,
    OGG_SEGMENT_COUNT_AT = 26,
    OPUS_FAMILY_AT = 18,
    OPUS_VORBIS_FAMILY = 1,
};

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

/* ---- Containers ---- */

static FileRange flac_comments(const FileRange *range)
{
    unsigned char header[4] = {0};
    for (uint64_t at = 4; !(header[0] & FLAC_LAST_BLOCK) && range_read(range, at, header, 4);) {
        uint64_t bytes = number_get(header + 1, 3, true);
        if ((header[0] & ~FLAC_LAST_BLOCK) == FLAC_COMMENT_BLOCK)
            return range_part(range, at + 4, bytes);
        at += 4 + bytes;
    }
    return range_part(range, 0, 0);
}

/* The vendor's name and a count come before the comments. Each text follows its length. */
static FileLayout flac_layout(const FileRange *range, uint32_t channels)
{
    static const char key[] = FLAC_MASK_TAG "=";
    FileRange comments = flac_comments(range);
    for (uint64_t at = 4 + range_number(&comments, 0, 4) + 4; at < comments.size;) {
        char text[sizeof key + 16] = "";
        FileRange comment = range_part(&comments, at + 4, range_number(&comments, at, 4));
        range_read_some(&comment, 0, text, sizeof text - 1);
        if (strncasecmp(text, key, sizeof key - 1) == 0)
            return file_layout_of_flac(text + sizeof key - 1, channels);
        at += 4 + comment.size;
    }
    return file_layout_of_flac(NULL, channels);
}

/* Opus's later families are ambisonics, and channels with no positions. */
static FileLayout ogg_layout(const FileRange *range, uint32_t channels)
{
    uint64_t packet = OGG_SEGMENT_COUNT_AT + 1 + range_number(range, OGG_SEGMENT_COUNT_AT, 1);
    bool is_numbered = range_has(range, packet, "OpusHead") &&
                       range_number(range, packet + OPUS_FAMILY_AT, 1) > OPUS_VORBIS_FAMILY;
    Layout layout = is_numbered ? layout_none(channels) : layout_vorbis(channels);
    return file_layout_stated(&layout);
}

FileLayout file_layout_read(const FileRange *range, uint32_t channels)
{
    WavHeader wav;
    if (wav_read_header(range, &wav) && wav.format.channels == channels)
        return wav_layout(&wav.format);
    if (range_has(range, 0, "fLaC"))
        return flac_layout(range, channels);
    if (range_has(range, 0, "OggS"))
        return ogg_layout(range, channels);
    if (range_has(range, 0, "caff") || range_has(range, 0, "FORM"))
        return caf_layout_read(range, channels);
    return file_layout_guessed(channels);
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
