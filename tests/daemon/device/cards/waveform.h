/* Sounds to send through a card, and measures of what comes out. */
#pragma once

#include "support/clip.h"

#include <stdbool.h>

enum {
    SINE_HZ = 997
};

/* The noises that hda.c plays, by their seeds. */
typedef enum HeardNoise {
    HEARD_PLAIN = 1,
    HEARD_WITH_SHORT_FRAME,
    HEARD_AFTER_XRUN,
    HEARD_AFTER_SUSPEND,
    HEARD_AFTER_REPLUG,
    HEARD_THROUGH_DEFAULT,
    HEARD_THROUGH_DEFAULT_AGAIN,
} HeardNoise;

/* A tenth of a second that is never 0, and begins with both extremes. It uses every one of `bits`,
 * as far as float32 holds them. */
Clip waveform_noise(size_t channels, int bits, unsigned seed);

/* SINE_HZ at half of full scale, in stereo. */
Clip waveform_sine(int rate, double seconds);

/* Whether all of `part` occurs in `whole`, sample for sample. */
bool waveform_contains(const Clip *whole, const Clip *part);

typedef struct SineFit {
    double hz, peak;
    double residue_db; /* THD+N */
} SineFit;

/* The sine that is nearest to a span of the first channel. */
SineFit waveform_fit(const Clip *clip, double from_seconds, double seconds);
