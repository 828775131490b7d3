#include "format.h"

#include <math.h>
#include <stdbool.h>
#include <stdint.h>

const FormatName format_names[FORMAT_COUNT] = {
    {SND_PCM_FORMAT_FLOAT_LE, "f32le"},
    {SND_PCM_FORMAT_FLOAT_BE, "f32be"},
    {SND_PCM_FORMAT_FLOAT64_LE, "f64le"},
    {SND_PCM_FORMAT_FLOAT64_BE, "f64be"},
    {SND_PCM_FORMAT_S32_LE, "s32le"},
    {SND_PCM_FORMAT_S32_BE, "s32be"},
    {SND_PCM_FORMAT_S24_LE, "s24_32le"},
    {SND_PCM_FORMAT_S24_BE, "s24_32be"},
    {SND_PCM_FORMAT_S24_3LE, "s24le"},
    {SND_PCM_FORMAT_S24_3BE, "s24be"},
    {SND_PCM_FORMAT_S16_LE, "s16le"},
    {SND_PCM_FORMAT_S16_BE, "s16be"},
    {SND_PCM_FORMAT_S8, "s8"},
    {SND_PCM_FORMAT_U8, "u8"},
};

const char *format_name(snd_pcm_format_t format)
{
    for (size_t i = 0; i < FORMAT_COUNT; i++)
        if (format_names[i].format == format)
            return format_names[i].name;
    return "";
}

size_t format_bytes(snd_pcm_format_t format)
{
    return (size_t)snd_pcm_format_physical_width(format) / 8;
}

typedef struct Layout {
    unsigned bytes, bits;
    bool is_float, is_big_endian;
    int64_t half;   /* of an integer's range */
    int64_t offset; /* of its silence */
} Layout;

typedef union Word {
    uint64_t wide;
    uint32_t narrow;
    double wide_float;
    float narrow_float;
} Word;

static Layout layout_of(snd_pcm_format_t format)
{
    Layout layout = {.bytes = (unsigned)format_bytes(format),
                     .bits = (unsigned)snd_pcm_format_width(format),
                     .is_float = snd_pcm_format_float(format) == 1,
                     .is_big_endian = snd_pcm_format_big_endian(format) == 1};
    layout.half = layout.is_float ? 0 : INT64_C(1) << (layout.bits - 1);
    layout.offset = snd_pcm_format_unsigned(format) == 1 ? layout.half : 0;
    return layout;
}

static unsigned char *sample_at(const snd_pcm_channel_area_t *area, size_t frame)
{
    return (unsigned char *)area->addr + (area->first + frame * area->step) / 8;
}

static unsigned shift_of(const Layout *layout, unsigned byte)
{
    return 8 * (layout->is_big_endian ? layout->bytes - 1 - byte : byte);
}

static float decode(const Layout *layout, const unsigned char *bytes)
{
    uint64_t bits = 0;
    for (unsigned i = 0; i < layout->bytes; i++)
        bits |= (uint64_t)bytes[i] << shift_of(layout, i);
    if (layout->is_float) {
        float value = layout->bytes == 4 ? (Word){.narrow = (uint32_t)bits}.narrow_float
                                         : (float)(Word){.wide = bits}.wide_float;
        return isfinite(value) ? value : 0;
    }
    int64_t from_lowest = ((int64_t)bits - layout->offset + layout->half) & (2 * layout->half - 1);
    return (float)((double)(from_lowest - layout->half) / (double)layout->half);
}

static void encode(const Layout *layout, unsigned char *bytes, float value)
{
    double half = (double)layout->half;
    uint64_t bits =
        !layout->is_float
            ? (uint64_t)(llrint(fmin(fmax(value * half, -half), half - 1)) + layout->offset)
        : layout->bytes == 4 ? (Word){.narrow_float = value}.narrow
                             : (Word){.wide_float = value}.wide;
    for (unsigned i = 0; i < layout->bytes; i++)
        bytes[i] = (unsigned char)(bits >> shift_of(layout, i));
}

void format_decode(snd_pcm_format_t format, unsigned channels, float *to,
                   const snd_pcm_channel_area_t *from, size_t offset, size_t count)
{
    Layout layout = layout_of(format);
    for (size_t i = 0; i < count; i++)
        for (unsigned c = 0; c < channels; c++)
            *to++ = decode(&layout, sample_at(&from[c], offset + i));
}

void format_encode(snd_pcm_format_t format, unsigned channels, const snd_pcm_channel_area_t *to,
                   size_t offset, const float *from, size_t count)
{
    Layout layout = layout_of(format);
    for (size_t i = 0; i < count; i++)
        for (unsigned c = 0; c < channels; c++)
            encode(&layout, sample_at(&to[c], offset + i), *from++);
}
