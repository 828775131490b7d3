/* What the equaliser's set-up (eq.c) and its real-time side (process.c, handover.c) share. */
#ifndef EQ_EQ_H
#define EQ_EQ_H

#include <rtm/module.h>

#include <stdatomic.h>

#include "kernels/kernels.h"

enum {
    EQ_IN,
    EQ_OUT
};

enum {
    EQ_BLOCK = 256 /* samples filtered at a time */
};

/* A design: the coefficients, and the state that goes with them. */
typedef struct Filter {
    size_t pairs; /* of channels; an odd channel is paired with itself */
    size_t count; /* sections for each pair */
    Biquad sections[];
} Filter;

typedef struct Equaliser {
    const Kernels *kernels;
    size_t fade_length;

    Filter *playing;
    Filter *leaving; /* NULL, unless it is fading out */
    size_t faded;    /* samples of the fade that are done */

    /* The most sections in any design that `run` holds. A new design must budget for fading from
     * it. */
    atomic_size_t heaviest;
} Equaliser;

static inline Biquad *filter_sections(Filter *filter, size_t pair)
{
    return &filter->sections[pair * filter->count];
}

/* [run] */
void eq_run(DSPFrame *frame);

/* [run] Gives one pair of channels of `next` a state from which it can take over from `last`.
 * `input` is the sample that both will filter first. */
void eq_hand_over(Filter *next, Filter *last, size_t pair, Pair input, double rate);

#endif
