/* A card's own mixer, which can silence all that rtmd plays. It is only ever read. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

/* The controls that lie after one playback device. Zeroed, there are none. */
typedef struct CardMixer {
    char card[32]; /* its name, which outlasts a replug */
    int hdmi;      /* which of the card's HDMI outputs it is, or -1 */
} CardMixer;

/* `card` may be negative, for none. */
CardMixer card_mixer_find(int card, int device);

/* Whether it silences the device now. If so, `hint` names a control, and the command to mend it. */
bool card_mixer_is_silent(const CardMixer *mixer, char *hint, size_t size);
