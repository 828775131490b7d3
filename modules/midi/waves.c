#include "waves.h"

#include <math.h>
#include <stdbool.h>
#include <stddef.h>

enum {
    CONCERT_A_KEY = 69,
    MAX_HARMONIC = CYCLE_LENGTH / 4, /* higher ones would interpolate badly */
};

/* The Fourier series of each shape, swinging from -1 to 1. */
static double amplitude(Shape shape, size_t harmonic)
{
    double k = (double)harmonic;
    bool odd = harmonic % 2 == 1;
    switch (shape) {
    case SHAPE_TRIANGLE:
        return odd ? (harmonic % 4 == 1 ? 8 : -8) / (M_PI * M_PI * k * k) : 0;
    case SHAPE_SAW:
        return (odd ? 2 : -2) / (M_PI * k);
    case SHAPE_SQUARE:
        return odd ? 4 / (M_PI * k) : 0;
    default:
        return harmonic == 1;
    }
}

static double pitch(double concert_a, double key)
{
    return concert_a * exp2((key - CONCERT_A_KEY) / 12);
}

static void add_harmonic(Cycle *cycle, const Cycle *sine, size_t harmonic, float level)
{
    for (size_t i = 0; level != 0 && i <= CYCLE_LENGTH; i++)
        cycle->samples[i] += level * sine->samples[i * harmonic % CYCLE_LENGTH];
}

void waves_draw(Waves *waves, Shape shape, double concert_a, double bend)
{
    for (size_t key = 0; key < KEYS; key++)
        waves->steps[key] = pitch(concert_a, (double)key) * 0x1p32;

    Cycle sine;
    for (size_t i = 0; i <= CYCLE_LENGTH; i++)
        sine.samples[i] = (float)sin(2 * M_PI * (double)i / CYCLE_LENGTH);

    /* From the top down, each group has the harmonics of the last, and those that now fit. */
    Cycle sum = {0};
    size_t harmonic = 1;
    for (size_t group = GROUPS; group-- > 0;) {
        double highest = pitch(concert_a, (double)((group + 1) * KEYS_IN_GROUP - 1) + bend);
        for (; harmonic <= MAX_HARMONIC && (double)harmonic * highest < 0.5; harmonic++)
            add_harmonic(&sum, &sine, harmonic, (float)amplitude(shape, harmonic));
        waves->cycles[group] = sum;
    }
}
