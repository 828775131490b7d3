/* The state in which a new design starts. A filter switched on in mid-signal rings, and a narrow
 * one rings for longer than the cross-fade hides it. Two things keep that small:
 *
 * - A section much like the one it replaces inherits its state, so the bands that were not touched,
 *   or only nudged, play on.
 * - To a section tuned high, the bass is nearly constant. It starts as if it had always had the
 *   present sample as its input, and so feels no step. */
#include "filter.h"

#include <math.h>

#define TUNED_HIGH_HZ 500

typedef struct State {
    double s1, s2;
} State;

/* The denominator at 0 Hz, which is close to the square of the poles' angular frequency. */
static double margin_low(const Biquad *f, size_t c)
{
    return 1 + f->a1.lane[c] + f->a2.lane[c];
}

static double margin_high(const Biquad *f, size_t c)
{
    return 1 - f->a1.lane[c] + f->a2.lane[c];
}

static bool within_double(double a, double b)
{
    return a < 2 * b && b < 2 * a;
}

/* Compares the distances to the three sides of the stability triangle. Under poles that are far
 * apart, the same state can stand for a signal hundreds of times as loud. */
static bool poles_alike(const Biquad *f, const Biquad *g, size_t c)
{
    return within_double(margin_low(f, c), margin_low(g, c)) &&
           within_double(margin_high(f, c), margin_high(g, c)) &&
           within_double(1 - f->a2.lane[c], 1 - g->a2.lane[c]);
}

/* Where a constant input of x leaves the section. */
static State settled(const Biquad *f, size_t c, double x)
{
    double y = x * (f->b0.lane[c] + f->b1.lane[c] + f->b2.lane[c]) / margin_low(f, c);
    return (State){y - f->b0.lane[c] * x, f->b2.lane[c] * x - f->a2.lane[c] * y};
}

static double output(const Biquad *f, size_t c, double x)
{
    return f->b0.lane[c] * x + f->s1.lane[c];
}

/* `last` is NULL if the section replaces none. Each x is that section's next input. */
static void start_section(Biquad *next, double next_x, const Biquad *last, double last_x, size_t c,
                          double high_margin)
{
    bool high = margin_low(next, c) > high_margin;
    State state = high ? settled(next, c, next_x) : (State){0, 0};
    if (last && poles_alike(next, last, c)) {
        State before = high ? settled(last, c, last_x) : (State){0, 0};
        state.s1 = last->s1.lane[c] + (state.s1 - before.s1);
        state.s2 = last->s2.lane[c] + (state.s2 - before.s2);
    }
    next->s1.lane[c] = state.s1;
    next->s2.lane[c] = state.s2;
}

void filter_hand_over(Filter *next, Filter *last, size_t pair, Pair input, double rate)
{
    double w = 2 * M_PI * TUNED_HIGH_HZ / rate;
    for (size_t c = 0; c < 2; c++) {
        double next_x = input.lane[c];
        double last_x = input.lane[c];
        for (size_t k = 0; k < next->count; k++) {
            Biquad *section = &filter_sections(next, pair)[k];
            const Biquad *replaced = k < last->count ? &filter_sections(last, pair)[k] : NULL;
            start_section(section, next_x, replaced, last_x, c, w * w);
            next_x = output(section, c, next_x);
            if (replaced)
                last_x = output(replaced, c, last_x);
        }
    }
}
