/* Turns the gain that each sample can bear into a smooth gain that is never above it, `length`
 * samples later.
 *
 * The lowest gain of the last length + 1 samples is held, recovers at the pace of the release, and
 * goes through two moving averages that together span those same samples. Every value in the
 * average was therefore held with the delayed sample in view. */
#ifndef DYNAMICS_LOOKAHEAD_H
#define DYNAMICS_LOOKAHEAD_H

#include <rtm/module.h>

enum {
    LOOKAHEAD_MAX_LENGTH = 8000 /* keeps the sums within 63 bits */
};

typedef struct Dip {
    double gain;
    uint64_t time;
} Dip;

/* The gains below 1 that may yet be the window's lowest: a ring, oldest and lowest first. */
typedef struct Dips {
    Dip *items;
    size_t mask; /* the ring's size, a power of two, less one */
    size_t first, end;
} Dips;

/* In integers, so that it never drifts and comes back to exactly 0. */
typedef struct MovingSum {
    int64_t *terms;
    size_t length, next;
    int64_t total;
} MovingSum;

typedef struct Lookahead {
    size_t length;
    uint64_t time;
    Dips dips;
    double envelope;
    MovingSum sums[2]; /* of how far the gain is below 1 */
} Lookahead;

/* [service] */
bool lookahead_set_up(Lookahead *lookahead, DSPSetup *setup, size_t length);

/* [run] Also needed before the first use. */
void lookahead_clear(Lookahead *lookahead);

/* [run] Gives the gains for the samples that came `length` before these. */
void lookahead_run(Lookahead *lookahead, const float *peaks, const float *ceilings,
                   double release_pace, float *gains, size_t count);

#endif
