#include "container.h"

#include <string.h>

enum {
    MOST_VORBIS_RATE = 200000
};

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

Status container_choose(const char *path, const SoundShape *shape, SF_INFO *info)
{
    Container container = container_for(path);
    *info = (SF_INFO){.samplerate = (int)shape->rate, .channels = (int)shape->channels};
    if (!format_find(info, container, shape))
        return report_error(STATUS_BAD_INPUT, "%s: a %s file cannot hold %s; write a .wav file",
                            path, container.extension,
                            shape->insist ? "this --format" : "so many channels");
    int encoding = info->format & SF_FORMAT_SUBMASK;
    /* libsndfile would say only that the format is not recognised. */
    if (encoding == SF_FORMAT_VORBIS && shape->rate > MOST_VORBIS_RATE)
        return report_error(STATUS_BAD_INPUT,
                            "%s: Vorbis holds %d Hz at most; use --rate, or write a .wav file",
                            path, MOST_VORBIS_RATE);
    if (container.format == SF_FORMAT_WAV && !shape_fits_32_bits(shape, encoding))
        info->format = SF_FORMAT_RF64 | encoding;
    if (container.format == SF_FORMAT_FLAC && encoding_bytes(shape->encoding) > 3)
        report_warning("%s: FLAC holds 24 bits at most, so the samples are rounded to those", path);
    return STATUS_DONE;
}
