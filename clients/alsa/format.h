/* Between an application's samples and the float32 of a FIFO. */
#ifndef RTM_ALSA_FORMAT_H
#define RTM_ALSA_FORMAT_H

#include <alsa/asoundlib.h>

enum {
    FORMAT_COUNT = 14
};

/* Of snd_pcm_format_t. */
extern const unsigned format_list[FORMAT_COUNT];

/* Both take `count` whole frames, from `offset` frames into one area for each channel. What is not
 * finite becomes silence, and integers are rounded to the nearest and clipped. */
void format_decode(snd_pcm_format_t format, unsigned channels, float *to,
                   const snd_pcm_channel_area_t *from, size_t offset, size_t count);
void format_encode(snd_pcm_format_t format, unsigned channels, const snd_pcm_channel_area_t *to,
                   size_t offset, const float *from, size_t count);

#endif
