/* A real pole or zero shapes the power as 1 + (s / corner)^2 does, where s is sin(pi f / rate). So
 * the slopes are drawn against s. Towards half the rate s falls behind f, and one zero at a
 * negative z makes up for that, for each 3 dB an octave. */
#include "tilt.h"

#include <math.h>

#define TREBLE_ZERO (-0.0685)
#define HIGHEST_CORNER 8.0

static double root_at(double corner)
{
    return exp(-2 * asinh(corner));
}

static void tilt_append(Tilt *tilt, double zero, double pole)
{
    tilt->sections[tilt->count].zero = zero;
    tilt->sections[tilt->count].pole = pole;
    tilt->count++;
}

/* Poles and zeros take turns an octave apart, so the slope is half of one pole's. */
static void tilt_make_pink(Tilt *tilt, double corner)
{
    while (corner < HIGHEST_CORNER && tilt->count < TILT_MAX_SECTIONS - 1) {
        tilt_append(tilt, root_at(2 * corner), root_at(corner));
        corner *= 4;
    }
    tilt_append(tilt, TREBLE_ZERO, 0);
}

static void tilt_make_brown(Tilt *tilt, double corner)
{
    tilt_append(tilt, TREBLE_ZERO, root_at(corner));
    tilt_append(tilt, TREBLE_ZERO, 0);
}

/* Of the impulse response, which has died away after two cycles of the corner. */
static double tilt_energy(const Tilt *tilt, double rate)
{
    TiltState state = {0};
    double energy = 0;
    for (size_t i = 0; i < (size_t)(2 * rate / TILT_CORNER_HZ); i++) {
        double response = tilt_next(tilt, &state, i == 0);
        energy += response * response;
    }
    return energy;
}

Tilt tilt_design(Colour colour, double rate)
{
    Tilt tilt = {.gain = 1};
    double corner = sin(M_PI * TILT_CORNER_HZ / rate);
    if (colour == COLOUR_PINK)
        tilt_make_pink(&tilt, corner);
    if (colour == COLOUR_BROWN)
        tilt_make_brown(&tilt, corner);
    tilt.gain = 1 / sqrt(tilt_energy(&tilt, rate));
    return tilt;
}
