/* Sections in series on each channel, with a cross-fade from one design to the next: the whole of
 * eq, crossover and loudness but the choice of sections. filter.c is the set-up, and process.c and
 * handover.c run in the frame. */
#pragma once

#include "band.h"

#include <rtm/module.h>
#include <signal/kernels/kernels.h>

#include <stdatomic.h>

enum {
    FILTER_BLOCK = 256 /* samples filtered at a time */
};

#define FILTER_FRAME_NS 4500 /* mostly cache misses after the wait between frames */
#define EVERY_CHANNEL UINT64_MAX

/* A section, and a bit for each of the user's output channels that passes through it. */
typedef struct Stage {
    Coefficients section;
    uint64_t channels;
} Stage;

/* A design: the coefficients, and the state that goes with them. */
typedef struct Filter {
    size_t pairs; /* of channels; an odd one has a partner that is thrown away */
    size_t count; /* sections for each pair */
    Biquad sections[];
} Filter;

typedef struct Equaliser {
    const Kernels *kernels;
    size_t channels; /* of the output */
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

/* [service] For the `setup` hook. If the output has more channels than the input, the input's are
 * repeated to feed them. */
bool filter_set_up(DSPSetup *setup, size_t out_channels);

/* [service] The whole hook, for a module with as many channels out as in. */
bool filter_set_up_separable(DSPSetup *setup);

/* [service] For the `design` hook: sets the design, the tail and the GPB. */
bool filter_design(DSPSetup *setup, const Stage *stages, size_t count);

/* [service] The GPB of a design with this many sections on its busiest channel. */
double filter_gpb(const DSPSetup *setup, size_t count);

/* [run] */
void filter_run(DSPFrame *frame);

/* [run] Gives one pair of channels of `next` a state from which it can take over from `last`.
 * `input` is the sample that both will filter first. */
void filter_hand_over(Filter *next, Filter *last, size_t pair, Pair input, double rate);
