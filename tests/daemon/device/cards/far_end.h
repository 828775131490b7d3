/* aplay and arecord, at the end of a loopback card that rtmd does not have. The end that is opened
 * first decides the format, rate and channels of both. */
#pragma once

#include "support/clip.h"

#include <stdbool.h>

typedef struct Format {
    const char *name; /* ALSA's */
    int bits;
    size_t bytes;
    bool is_float;
} Format;

extern const Format format_float, format_s32, format_s24_packed, format_s24, format_s16;

/* Zero stands for the card Loop, FLOAT_LE, 48 kHz, stereo and a period of 480. */
typedef struct Cable {
    const char *card;
    const Format *format;
    int rate;
    size_t channels, period;
} Cable;

/* Starts arecord, and waits until it records. */
void far_end_listen(Cable cable);

/* Ends it, and gives what it has heard, without the silence at both ends. */
Clip far_end_heard(void);

/* Starts aplay on a clip that follows some silence, and waits until it plays. That leaves time to
 * start rtmd and a recording. */
void far_end_play(Cable cable, const Clip *clip);
void far_end_await_played(void);

/* Makes the card Timed move, in periods of this many samples at 48 kHz. */
void far_end_beat(size_t period);

/* The aplay or arecord that was started last. */
int far_end_pid(void);

/* Ends whatever still runs. */
void far_end_free(void);
