#include "container.h"

#include <string.h>

enum {
    MOST_VORBIS_RATE = 200000
};

typedef struct Traits {
    int encoding;
    unsigned bytes, bits;
} Traits;

static Traits traits_of(int encoding)
{
    static const Traits known[] = {
        {SF_FORMAT_PCM_U8, 1, 8},  {SF_FORMAT_PCM_S8, 1, 8},  {SF_FORMAT_PCM_16, 2, 16},
        {SF_FORMAT_PCM_24, 3, 24}, {SF_FORMAT_PCM_32, 4, 32}, {SF_FORMAT_FLOAT, 4, 0},
        {SF_FORMAT_DOUBLE, 8, 0},  {SF_FORMAT_ULAW, 1, 16},   {SF_FORMAT_ALAW, 1, 16},
    };
    for (size_t i = 0; i < sizeof known / sizeof *known; i++)
        if (known[i].encoding == encoding)
            return known[i];
    return (Traits){encoding, 0, 0};
}

size_t encoding_bytes(int encoding)
{
    return traits_of(encoding).bytes;
}

unsigned encoding_bits(int encoding)
{
    return traits_of(encoding).bits;
}

/* ---- Formats ---- */

typedef struct Container {
    const char *extension;
    int format;
    int codec; /* the only encoding that it has, or 0 */
} Container;

static Container container_for(const char *path)
{
    static const Container known[] = {
        {".flac", SF_FORMAT_FLAC, 0},
        {".aif", SF_FORMAT_AIFF, 0},
        {".aiff", SF_FORMAT_AIFF, 0},
        {".au", SF_FORMAT_AU, 0},
        {".caf", SF_FORMAT_CAF, 0},
        {".w64", SF_FORMAT_W64, 0},
        {".rf64", SF_FORMAT_RF64, 0},
        {".ogg", SF_FORMAT_OGG, SF_FORMAT_VORBIS},
        {".opus", SF_FORMAT_OGG, SF_FORMAT_OPUS},
#ifdef HAVE_SNDFILE_MPEG
        {".mp3", SF_FORMAT_MPEG, SF_FORMAT_MPEG_LAYER_III},
#endif
    };
    const char *extension = strrchr(path, '.');
    for (size_t i = 0; extension && i < sizeof known / sizeof *known; i++)
        if (strcasecmp(known[i].extension, extension) == 0)
            return known[i];
    return (Container){".wav", SF_FORMAT_WAV, 0};
}

bool container_is_foreign(const char *path)
{
    static const char *const foreign[] = {".aac", ".ac3",  ".ape", ".dts", ".m4a",
                                          ".m4b", ".mka",  ".mkv", ".mov", ".mp2",
                                          ".mp4", ".webm", ".wma", ".wv",  ".oga"};
    const char *extension = strrchr(path, '.');
    for (size_t i = 0; extension && i < sizeof foreign / sizeof *foreign; i++)
        if (strcasecmp(foreign[i], extension) == 0)
            return true;
    return false;
}

/* The codecs' own errors give no remedy, and Vorbis's only says that the format is not known. */
static bool codec_has_rate(int codec, uint32_t rate)
{
    if (codec == SF_FORMAT_OPUS)
        return rate == 8000 || rate == 12000 || rate == 16000 || rate == 24000 || rate == 48000;
#ifdef HAVE_SNDFILE_MPEG
    if (codec == SF_FORMAT_MPEG_LAYER_III) {
        for (uint32_t part = 1; part <= 4; part *= 2)
            if (rate * part == 32000 || rate * part == 44100 || rate * part == 48000)
                return true;
        return false;
    }
#endif
    return codec != SF_FORMAT_VORBIS || rate <= MOST_VORBIS_RATE;
}

static bool format_try(SF_INFO *info, int format, int encoding)
{
    info->format = format | encoding;
    return sf_format_check(info);
}

/* A codec's samples are kept as floats: coding them again would lose more, and pad the length. */
static bool format_find(SF_INFO *info, Container container, const SoundShape *shape)
{
    if (container.codec)
        return !shape->insist && format_try(info, container.format, container.codec);
    int encoding = encoding_bytes(shape->encoding) ? shape->encoding : SF_FORMAT_FLOAT;
    if (format_try(info, container.format, encoding))
        return true;
    if (shape->insist)
        return false;
    unsigned bits = encoding_bits(encoding);
    if (bits == 8)
        return format_try(info, container.format, SF_FORMAT_PCM_S8) ||
               format_try(info, container.format, SF_FORMAT_PCM_U8);
    return format_try(info, container.format, bits == 16 ? SF_FORMAT_PCM_16 : SF_FORMAT_PCM_24);
}

/* libsndfile would write a WAV of over 4 GiB with no error, and a false header. */
static bool shape_fits_32_bits(const SoundShape *shape, int encoding)
{
    const uint64_t most_bytes = UINT32_MAX - 4096;
    return shape->length <= most_bytes / (encoding_bytes(encoding) * shape->channels);
}

bool container_choose(const char *path, const SoundShape *shape, SF_INFO *info,
                      WarningListener listener, Problem *problem)
{
    Container container = container_for(path);
    *info = (SF_INFO){.samplerate = (int)shape->rate, .channels = (int)shape->channels};
    if (!format_find(info, container, shape))
        return problem_set(
            problem, kdspBadArgument, "%s: a %s file cannot hold %s; write a .wav file", path,
            container.extension, shape->insist ? "this --format" : "so many channels");
    int encoding = info->format & SF_FORMAT_SUBMASK;
    if (!codec_has_rate(encoding, shape->rate))
        return problem_set(
            problem, kdspBadArgument,
            "%s: a %s file cannot hold %u Hz; use --rate 48000, or write a .wav file", path,
            container.extension, shape->rate);
    if (container_is_foreign(path))
        warning_give(listener, "%s: rtm does not write that format, so the file is a WAV", path);
    if (container.format == SF_FORMAT_WAV && !shape_fits_32_bits(shape, encoding))
        info->format = SF_FORMAT_RF64 | encoding;
    if (container.format == SF_FORMAT_FLAC && encoding_bytes(shape->encoding) > 3)
        warning_give(listener,
                     "%s: FLAC holds 24 bits at most, so the samples are rounded to those", path);
    return true;
}

/* ---- Positions ---- */

static uint32_t mask_of_pair(Position left)
{
    return 3U << (left - POSITION_FL);
}

/* Where there is one pair of surrounds, the sides and the rear stand for each other. */
static Layout layout_with_surrounds_of(const Layout *layout, const Layout *model)
{
    uint32_t both = mask_of_pair(POSITION_RL) | mask_of_pair(POSITION_SL);
    if ((layout_mask(layout) ^ layout_mask(model)) != both)
        return *layout;
    Layout moved = *layout;
    for (uint32_t c = 0; c < moved.channels; c++) {
        uint8_t position = moved.positions[c];
        if (position == POSITION_RL || position == POSITION_RR)
            moved.positions[c] += POSITION_SL - POSITION_RL;
        else if (position == POSITION_SL || position == POSITION_SR)
            moved.positions[c] -= POSITION_SL - POSITION_RL;
    }
    return moved;
}

static void positions_warn_of_loss(const char *path, const Layout *layout, WarningListener listener)
{
    if (layout_mask(layout))
        warning_give(listener,
                     "%s: a file of this kind cannot hold the layout %s, so the channels have no "
                     "positions; a .wav or .flac file can",
                     path, layout_print(layout).text);
}

/* Vorbis has one layout for each count of channels. Opus has the same, or no positions. Each keeps
 * only the bass of an LFE: Vorbis with 6 channels, and Opus with 6 to 8. */
static bool ogg_arrange(const char *path, const SoundShape *shape, const Layout *layout,
                        bool is_opus, Reorder *reorder, WarningListener listener, Problem *problem)
{
    Layout own = layout_vorbis(layout->channels);
    Layout moved = layout_with_surrounds_of(layout, &own);
    bool has_lfe = own.channels == 6 || (is_opus && layout_find(&own, POSITION_LFE) >= 0);
    if (layout_mask(&own) && layout_mask(&moved) == layout_mask(&own)) {
        Reorder to_wav = reorder_to_wav(&moved);
        *reorder = reorder_continue(&to_wav, &own);
        if (has_lfe && !shape->layout_is_stated)
            warning_give(listener,
                         "%s: channel %d is taken for an LFE, and only its bass is kept; if it "
                         "is not one, write a .wav or .flac file",
                         path, layout_find(layout, POSITION_LFE) + 1);
    } else if (is_opus || !layout_mask(&own)) {
        positions_warn_of_loss(path, layout, listener);
        reorder->layout = layout_none(layout->channels);
    } else if (has_lfe) {
        return problem_set(problem, kdspBadArgument,
                           "%s: Vorbis takes 6 channels for 5.1, and would keep only the bass of "
                           "one; for the layout %s, write a .wav, .flac or .opus file",
                           path, layout_print(layout).text);
    } else {
        Layout heard = reorder_to_wav(&own).layout;
        warning_give(listener,
                     "%s: Vorbis cannot hold the layout %s, so players will take the channels "
                     "for %s; a .wav or .flac file can hold it",
                     path, layout_print(layout).text, layout_print(&heard).text);
        *reorder = reorder_continue(reorder, &own);
    }
    return true;
}

bool container_arrange(const char *path, const SoundShape *shape, const SF_INFO *info,
                       Arrangement *arrangement, WarningListener listener, Problem *problem)
{
    Layout usual = layout_usual(shape->channels);
    const Layout *layout = shape->layout.channels == shape->channels ? &shape->layout : &usual;
    Reorder *reorder = &arrangement->reorder;
    *reorder = reorder_to_wav(layout);
    bool is_usual = layout_equals(&reorder->layout, &usual);
    arrangement->is_unstated = is_usual && !shape->layout_is_stated;
    if (!layout_needs_stating(&reorder->layout))
        return true;
    int container = info->format & SF_FORMAT_TYPEMASK;
    int encoding = info->format & SF_FORMAT_SUBMASK;
    if (container == SF_FORMAT_OGG)
        return ogg_arrange(path, shape, layout, encoding == SF_FORMAT_OPUS, reorder, listener,
                           problem);
    if (!is_usual && (container == SF_FORMAT_AU || !encoding_bytes(encoding)))
        positions_warn_of_loss(path, layout, listener);
    return true;
}
