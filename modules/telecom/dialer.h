/* A queue of telephone keys, and the two tones of each in turn. Nothing here allocates. */
#ifndef TELECOM_DIALER_H
#define TELECOM_DIALER_H

#include <rtm/modules/dtmf.h>

#include <stdbool.h>
#include <stddef.h>

/* Lengths are in samples. A key keeps the timing that it started with. */
typedef struct Timing {
    double rate;
    size_t tone, gap;
} Timing;

/* A sine wave, as a point that turns round the unit circle. */
typedef struct Phasor {
    double x, y;
    double turn_x, turn_y;
} Phasor;

/* All zeros is an idle dialer. */
typedef struct Dialer {
    char queue[kdspDTMFMaxDigits];
    size_t first, waiting;

    Phasor row, column;
    size_t at;                /* samples since this key began */
    size_t edge, tone, whole; /* of its fades, its sound, and that with its gap */
} Dialer;

/* How many characters at the start of `text` can be dialled. */
size_t dialer_span(const char *text, size_t length);

/* How many samples they take. */
size_t dialer_duration(const char *digits, size_t count, const Timing *timing);

/* Queues all of them, or none if there is no room. */
bool dialer_add(Dialer *dialer, const char *digits, size_t count);

bool dialer_is_busy(const Dialer *dialer);

/* Each of the two tones peaks at 1. */
void dialer_render(Dialer *dialer, const Timing *timing, float *out, size_t length);

#endif
