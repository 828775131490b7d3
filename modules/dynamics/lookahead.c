#include "lookahead.h"

#include <string.h>

#define UNITY (INT64_C(1) << 38)

bool lookahead_set_up(Lookahead *lookahead, DSPSetup *setup, size_t length)
{
    size_t ring = 1;
    while (ring < length + 2)
        ring *= 2;
    Dip *dips = DSPAllocate(setup, ring * sizeof *dips);
    int64_t *terms = DSPAllocate(setup, (length + 2) * sizeof *terms);
    if (!dips || !terms)
        return false;

    size_t half = length / 2 + 1;
    *lookahead = (Lookahead){
        .length = length,
        .dips = {.items = dips, .mask = ring - 1},
        .sums = {{.terms = terms, .length = half},
                 {.terms = terms + half, .length = length + 2 - half}},
    };
    return true;
}

void lookahead_clear(Lookahead *lookahead)
{
    lookahead->dips.first = lookahead->dips.end = 0;
    lookahead->envelope = 1;
    for (size_t k = 0; k < 2; k++) {
        MovingSum *sum = &lookahead->sums[k];
        memset(sum->terms, 0, sum->length * sizeof *sum->terms);
        sum->next = 0;
        sum->total = 0;
    }
}

static void dips_add(Dips *dips, Dip dip)
{
    while (dips->end != dips->first && dips->items[(dips->end - 1) & dips->mask].gain >= dip.gain)
        dips->end--;
    dips->items[dips->end++ & dips->mask] = dip;
}

/* To be called for every sample, since it lets only one dip expire. */
static double dips_lowest(Dips *dips, uint64_t now, size_t length)
{
    if (dips->first == dips->end)
        return 1;
    const Dip *lowest = &dips->items[dips->first & dips->mask];
    if (now - lowest->time == length)
        dips->first++;
    return lowest->gain;
}

static int64_t sum_add(MovingSum *sum, int64_t term)
{
    sum->total += term - sum->terms[sum->next];
    sum->terms[sum->next] = term;
    sum->next = sum->next + 1 == sum->length ? 0 : sum->next + 1;
    return sum->total;
}

void lookahead_run(Lookahead *lookahead, const float *peaks, const float *ceilings,
                   double release_pace, float *gains, size_t count)
{
    Lookahead own = *lookahead; /* a copy can stay in registers */
    int64_t whole = UNITY * (int64_t)(own.sums[0].length * own.sums[1].length);
    double scale = 1 / (double)whole;

    for (size_t i = 0; i < count; i++, own.time++) {
        if (peaks[i] > ceilings[i])
            dips_add(&own.dips, (Dip){(double)ceilings[i] / peaks[i], own.time});
        double held = dips_lowest(&own.dips, own.time, own.length);
        double released = (1 - release_pace) * own.envelope + release_pace * held;
        own.envelope = held < released ? held : released;

        int64_t shortfall = UNITY - (int64_t)(own.envelope * (double)UNITY);
        int64_t total = sum_add(&own.sums[1], sum_add(&own.sums[0], shortfall));
        gains[i] = (float)((double)(whole - total) * scale);
    }
    *lookahead = own;
}
