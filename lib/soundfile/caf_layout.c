#include "caf_layout.h"

#include <string.h>

/* The high half of a tag. Its low half is the number of channels. */
enum {
    TAG_DESCRIPTIONS = 0,
    TAG_BITMAP = 1,
    TAG_DISCRETE = 147,
};

/* Labels 1 to 18, like the bits of a bitmap, are the positions of WAV's mask. */
enum {
    LABEL_REAR_SURROUND_LEFT = 33,
    LABEL_REAR_SURROUND_RIGHT = 34,
    LABEL_LEFT_TOTAL = 38,
    LABEL_RIGHT_TOTAL = 39,
    LABEL_MONO = 42,
    LABEL_DISCRETE = 1 << 16, /* plus the channel's number */
};

enum {
    HEADER_BYTES = 12, /* a tag, a bitmap and a count of descriptions */
    DESCRIPTION_BYTES = 20,
};

/* Core Audio has one "surround" pair for the sides and the rear. As in rtm's own layouts, it is at
 * the rear unless a rear centre or a second pair is there too. */
static const char *const tag_layouts[] = {
    [100] = "FC",
    [101] = "FL,FR",
    [108] = "FL,FR,RL,RR",
    [109] = "FL,FR,RL,RR,FC",
    [110] = "FL,FR,RL,RR,FC,RC",
    [111] = "FL,FR,RL,RR,FC,RC,SL,SR",
    [112] = "FL,FR,RL,RR,TFL,TFR,TRL,TRR",
    [113] = "FL,FR,FC",
    [114] = "FC,FL,FR",
    [115] = "FL,FR,FC,RC",
    [116] = "FC,FL,FR,RC",
    [117] = "FL,FR,FC,RL,RR",
    [118] = "FL,FR,RL,RR,FC",
    [119] = "FL,FC,FR,RL,RR",
    [120] = "FC,FL,FR,RL,RR",
    [121] = "FL,FR,FC,LFE,RL,RR",
    [122] = "FL,FR,RL,RR,FC,LFE",
    [123] = "FL,FC,FR,RL,RR,LFE",
    [124] = "FC,FL,FR,RL,RR,LFE",
    [125] = "FL,FR,FC,LFE,SL,SR,RC",
    [126] = "FL,FR,FC,LFE,RL,RR,FLC,FRC",
    [127] = "FC,FLC,FRC,FL,FR,RL,RR,LFE",
    [128] = "FL,FR,FC,LFE,SL,SR,RL,RR",
    [129] = "FL,FR,RL,RR,FC,LFE,FLC,FRC",
    [130] = "FL,FR,FC,LFE,RL,RR,NA,NA",
    [131] = "FL,FR,RC",
    [132] = "FL,FR,SL,SR",
    [133] = "FL,FR,LFE",
    [134] = "FL,FR,LFE,RC",
    [135] = "FL,FR,LFE,RL,RR",
    [136] = "FL,FR,FC,LFE",
    [137] = "FL,FR,FC,LFE,RC",
    [138] = "FL,FR,RL,RR,LFE",
    [139] = "FL,FR,SL,SR,FC,RC",
    [140] = "FL,FR,SL,SR,FC,RL,RR",
    [141] = "FC,FL,FR,SL,SR,RC",
    [142] = "FC,FL,FR,SL,SR,RC,LFE",
    [143] = "FC,FL,FR,SL,SR,RL,RR",
    [144] = "FC,FL,FR,SL,SR,RL,RR,RC",
    [148] = "FL,FR,RL,RR,FC,FLC,FRC",
    [149] = "FC,LFE",
    [150] = "FL,FC,FR",
    [151] = "FL,FC,FR,RC",
    [152] = "FL,FC,FR,LFE",
    [153] = "FL,FR,RC,LFE",
    [154] = "FL,FC,FR,RC,LFE",
    [155] = "FL,FC,FR,SL,SR,RC",
    [156] = "FL,FC,FR,SL,SR,RL,RR",
    [157] = "FL,FC,FR,SL,SR,LFE,RC",
    [158] = "FL,FC,FR,RL,RR,LFE,TC",
    [159] = "FL,FC,FR,RL,RR,LFE,TFC",
    [160] = "FL,FC,FR,SL,SR,LFE,RL,RR",
    [161] = "FL,FC,FR,RL,RR,LFE,FLC,FRC",
    [162] = "FL,FC,FR,RL,RR,LFE,SL,SR",
    [164] = "FL,FC,FR,RL,RR,LFE,TFL,TFR",
    [168] = "FC,FL,FR,LFE",
    [169] = "FC,FL,FR,RC,LFE",
    [182] = "FC,FL,FR,SL,SR,LFE,RC",
    [183] = "FC,FL,FR,SL,SR,RL,RR,LFE",
    [184] = "FC,FL,FR,RL,RR,LFE,TFL,TFR",
};

/* A tag that is not listed may hold any order, so its channels get no positions. */
static FileLayout tag_layout(uint64_t tag, uint32_t channels)
{
    const char *list = tag < sizeof tag_layouts / sizeof *tag_layouts ? tag_layouts[tag] : NULL;
    Layout layout = layout_of_device(list ? list : "none", channels);
    return layout_mask(&layout) || channels > 2 ? file_layout_stated(&layout)
                                                : file_layout_guessed(channels);
}

static Position label_position(uint64_t label, bool has_rear_surrounds)
{
    if (has_rear_surrounds && (label == POSITION_RL || label == POSITION_RR))
        return label == POSITION_RL ? POSITION_SL : POSITION_SR;
    switch (label) {
    case LABEL_REAR_SURROUND_LEFT:
        return POSITION_RL;
    case LABEL_REAR_SURROUND_RIGHT:
        return POSITION_RR;
    case LABEL_LEFT_TOTAL:
        return POSITION_FL;
    case LABEL_RIGHT_TOTAL:
        return POSITION_FR;
    case LABEL_MONO:
        return POSITION_FC;
    default:
        return label < POSITION_COUNT ? (Position)label : POSITION_NONE;
    }
}

static uint64_t label_read(const FileRange *chunk, size_t channel)
{
    return range_number(chunk, HEADER_BYTES + channel * DESCRIPTION_BYTES, 4);
}

static FileLayout descriptions_layout(const FileRange *chunk, uint32_t channels)
{
    bool has_rear_surrounds = false;
    Layout layout = layout_none(channels);
    if (range_number(chunk, 8, 4) != channels)
        return file_layout_guessed(channels);
    for (size_t c = 0; c < channels; c++)
        has_rear_surrounds |= label_read(chunk, c) == LABEL_REAR_SURROUND_LEFT;
    for (size_t c = 0; c < channels; c++)
        layout.positions[c] = (uint8_t)label_position(label_read(chunk, c), has_rear_surrounds);
    return layout_mask(&layout) || channels > 2 ? file_layout_stated(&layout)
                                                : file_layout_guessed(channels);
}

/* ALAC fixes its own order, whatever the chunk says. */
static bool caf_holds_alac(const FileRange *file)
{
    return range_has(file, chunk_find(file, CHUNKS_CAF, "desc").offset + 8, "alac");
}

/* FFmpeg picks a tag by its positions alone, and leaves the samples in WAV's order. */
static bool caf_is_ffmpegs(const FileRange *file)
{
    static const char mark[] = "encoder\0Lavf";
    char info[4096];
    Chunk found = chunk_find(file, CHUNKS_CAF, "info");
    FileRange chunk = range_part(file, found.offset, found.bytes);
    ssize_t count = range_read_some(&chunk, 0, info, sizeof info);
    return count > 0 && memmem(info, (size_t)count, mark, sizeof mark - 1);
}

FileLayout caf_layout_read(const FileRange *range, uint32_t channels)
{
    static const uint8_t alac_tags[] = {0, 100, 101, 114, 116, 120, 124, 142, 127};
    FileRange file = *range;
    file.is_big_endian = true;
    bool is_caf = range_has(&file, 0, "caff");
    if (is_caf && channels < sizeof alac_tags && caf_holds_alac(&file))
        return tag_layout(alac_tags[channels], channels);

    Chunk found =
        is_caf ? chunk_find(&file, CHUNKS_CAF, "chan") : chunk_find(&file, CHUNKS_IFF, "CHAN");
    FileRange chunk = range_part(&file, found.offset, found.bytes);
    uint64_t tag = range_number(&chunk, 0, 2);
    if (tag == TAG_DESCRIPTIONS)
        return descriptions_layout(&chunk, channels);
    if (tag == TAG_BITMAP)
        return file_layout_of_mask((uint32_t)range_number(&chunk, 4, 4), channels);
    FileLayout tagged = tag_layout(tag, channels);
    if (is_caf && caf_is_ffmpegs(&file))
        tagged.layout = layout_sort(&tagged.layout);
    return tagged;
}

size_t caf_layout_make(unsigned char chunk[CAF_LAYOUT_MOST_BYTES], const Layout *layout)
{
    uint32_t mask = layout_mask(layout);
    memset(chunk, 0, CAF_LAYOUT_MOST_BYTES);
    if (mask == 0) {
        number_put(chunk, TAG_DISCRETE << 16 | layout->channels, 4, true);
        return HEADER_BYTES;
    }
    if (layout_find(layout, POSITION_NONE) < 0) {
        number_put(number_put(chunk, TAG_BITMAP << 16, 4, true), mask, 4, true);
        return HEADER_BYTES;
    }
    number_put(chunk + 8, layout->channels, 4, true);
    for (size_t c = 0; c < layout->channels; c++)
        number_put(chunk + HEADER_BYTES + c * DESCRIPTION_BYTES,
                   layout->positions[c] ? layout->positions[c] : LABEL_DISCRETE + c, 4, true);
    return HEADER_BYTES + (size_t)layout->channels * DESCRIPTION_BYTES;
}
