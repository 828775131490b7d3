#include "entries.h"

static Pair filter(Biquad *f, Pair x)
{
    Pair y;
    for (size_t c = 0; c < 2; c++) {
        y.lane[c] = f->b0.lane[c] * x.lane[c] + f->s1.lane[c];
        f->s1.lane[c] = f->b1.lane[c] * x.lane[c] + f->s2.lane[c] - f->a1.lane[c] * y.lane[c];
        f->s2.lane[c] = f->b2.lane[c] * x.lane[c] - f->a2.lane[c] * y.lane[c];
    }
    return y;
}

/* With the sections in the inner loop, the CPU overlaps their recursions. */
static void filter_pair(Biquad *sections, size_t count, Pair *samples, size_t length)
{
    for (size_t i = 0; i < length; i++) {
        Pair x = samples[i];
        for (size_t k = 0; k < count; k++)
            x = filter(&sections[k], x);
        samples[i] = x;
    }
}

void KERNEL(cascade)(Biquad *sections, size_t count, Pair *samples, size_t length, size_t pairs)
{
    for (size_t p = 0; p < pairs; p++)
        filter_pair(sections + p * count, count, samples + p * length, length);
}

double KERNEL(cascade_ns)(size_t count, size_t length)
{
    return (double)length * (10 + 4 * (double)count);
}
