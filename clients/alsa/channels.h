/* From one count of channels to another: by `mixer` on the DSP, or in the same way here. */
#ifndef RTM_ALSA_CHANNELS_H
#define RTM_ALSA_CHANNELS_H

#include <stddef.h>
#include <stdint.h>

enum {
    CHANNELS_TEXT_SIZE = 512
};

/* Writes the parameters for `mixer`. */
void channels_describe(uint32_t inputs, uint32_t outputs, char text[CHANNELS_TEXT_SIZE]);

/* Mixes `count` interleaved samples. The two do not overlap. */
void channels_mix(float *to, uint32_t outputs, const float *from, uint32_t inputs, size_t count);

#endif
