/* A filter that makes white noise pink or brown, at any rate, and keeps its RMS. */
#ifndef GENERATORS_TILT_H
#define GENERATORS_TILT_H

#include <stddef.h>

#define TILT_CORNER_HZ 5.0 /* below this the spectrum is flat, so the level cannot wander */

enum {
    TILT_MAX_SECTIONS = 12
};

typedef enum Colour {
    COLOUR_WHITE,
    COLOUR_PINK,
    COLOUR_BROWN,
} Colour;

/* First-order sections in series. */
typedef struct Tilt {
    size_t count;
    double gain;
    struct {
        double zero, pole;
    } sections[TILT_MAX_SECTIONS];
} Tilt;

typedef struct TiltState {
    double carried[TILT_MAX_SECTIONS];
} TiltState;

Tilt tilt_design(Colour colour, double rate);

static inline double tilt_next(const Tilt *tilt, TiltState *state, double in)
{
    for (size_t k = 0; k < tilt->count; k++) {
        double out = in + state->carried[k];
        state->carried[k] = tilt->sections[k].pole * out - tilt->sections[k].zero * in;
        in = out;
    }
    return tilt->gain * in;
}

#endif
