/* The formats that an application may use, and their conversion where the DSP does not do it. */
#ifndef RTM_ALSA_FORMAT_H
#define RTM_ALSA_FORMAT_H

#include <signal/sample_format.h>

#include <alsa/asoundlib.h>

enum {
    FORMAT_COUNT = 14
};

typedef struct Format {
    snd_pcm_format_t alsa;
    SampleFormat ours;
} Format;

extern const Format formats[FORMAT_COUNT];

SampleFormat sample_format_of(snd_pcm_format_t format);

/* Both take `count` whole frames, from `offset` frames into one area for each channel. */
void format_decode(snd_pcm_format_t format, unsigned channels, float *to,
                   const snd_pcm_channel_area_t *from, size_t offset, size_t count);
void format_encode(snd_pcm_format_t format, unsigned channels, const snd_pcm_channel_area_t *to,
                   size_t offset, const float *from, size_t count);

#endif
