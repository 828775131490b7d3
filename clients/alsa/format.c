#include "format.h"

const Format formats[FORMAT_COUNT] = {
    {SND_PCM_FORMAT_FLOAT_LE, SAMPLE_F32_LE},
    {SND_PCM_FORMAT_FLOAT_BE, SAMPLE_F32_BE},
    {SND_PCM_FORMAT_FLOAT64_LE, SAMPLE_F64_LE},
    {SND_PCM_FORMAT_FLOAT64_BE, SAMPLE_F64_BE},
    {SND_PCM_FORMAT_S32_LE, SAMPLE_S32_LE},
    {SND_PCM_FORMAT_S32_BE, SAMPLE_S32_BE},
    {SND_PCM_FORMAT_S24_LE, SAMPLE_S24_32_LE},
    {SND_PCM_FORMAT_S24_BE, SAMPLE_S24_32_BE},
    {SND_PCM_FORMAT_S24_3LE, SAMPLE_S24_LE},
    {SND_PCM_FORMAT_S24_3BE, SAMPLE_S24_BE},
    {SND_PCM_FORMAT_S16_LE, SAMPLE_S16_LE},
    {SND_PCM_FORMAT_S16_BE, SAMPLE_S16_BE},
    {SND_PCM_FORMAT_S8, SAMPLE_S8},
    {SND_PCM_FORMAT_U8, SAMPLE_U8},
};

/* ALSA lets an application choose only among `formats`. */
SampleFormat sample_format_of(snd_pcm_format_t format)
{
    size_t i = 0;
    while (i < FORMAT_COUNT - 1 && formats[i].alsa != format)
        i++;
    return formats[i].ours;
}

static void *sample_at(const snd_pcm_channel_area_t *area, size_t frame)
{
    return (char *)area->addr + (area->first + frame * area->step) / 8;
}

void format_decode(snd_pcm_format_t format, unsigned channels, float *to,
                   const snd_pcm_channel_area_t *from, size_t offset, size_t count)
{
    for (unsigned c = 0; c < channels; c++)
        sample_decode_strided(sample_format_of(format), to + c, sample_at(&from[c], offset), count,
                              (SampleStrides){from[c].step / 8, channels});
}

void format_encode(snd_pcm_format_t format, unsigned channels, const snd_pcm_channel_area_t *to,
                   size_t offset, const float *from, size_t count)
{
    for (unsigned c = 0; c < channels; c++)
        sample_encode_strided(sample_format_of(format), sample_at(&to[c], offset), from + c, count,
                              (SampleStrides){to[c].step / 8, channels});
}
