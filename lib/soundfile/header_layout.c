#include "header_layout.h"

#include "caf_layout.h"
#include "wav.h"

#include <strings.h>

enum {
    FLAC_LAST_BLOCK = 0x80,
    FLAC_COMMENT_BLOCK = 4,
    OGG_SEGMENT_COUNT_AT = 26,
    OPUS_FAMILY_AT = 18,
    OPUS_VORBIS_FAMILY = 1,
};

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

FileLayout header_layout_read(const FileRange *range, uint32_t channels)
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
