/* Each position has a tone of its own, so one sound shows where every channel has gone. Nothing
 * here uses rtm's layouts: these are lists of names, and the folds are written out from ITU-R
 * BS.775. */
#pragma once

#include "support/clip.h"

#include <stdbool.h>

enum {
    SURROUND_COUNT = 8,
    TONES_LENGTH = 5 * 2048,
};

typedef struct Surround {
    const char *name;   /* rtm's, which is ffmpeg's too */
    const char *usual;  /* in WAV's order */
    const char *alsa;   /* in ALSA's */
    const char *ffmpeg; /* in WAV's order, as ffmpeg spells it */
} Surround;

extern const Surround surrounds[SURROUND_COUNT];

#define EACH_SURROUND(ITEM) \
    for (const Surround *ITEM = surrounds; ITEM < surrounds + SURROUND_COUNT; ITEM++)

/* `list` is such as "FL,FR,LFE". A channel called NA has no tone. */
size_t list_count(const char *list);

/* Writes the tones as floats: a WAV with no mask, or with no header if `path` ends in .raw. */
void tones_write(const char *path, const char *list);

/* Makes tones.wav, .flac and .caf with ffmpeg, and .ogg and .opus if Ogg has the
 * layout. Gives their names, ending with NULL. */
const char *const *tones_encode(const Surround *surround);

bool name_is_lossy(const char *name);

/* `heard` has the channels of `to`, and must be the fold of the tones of `from`. `way` names the
 * case. It frees the clip. */
void assert_folded(Clip heard, const char *from, const char *to, bool lossy, const char *way);
