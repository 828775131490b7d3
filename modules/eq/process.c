/* The equaliser's frame. A design that arrives during a cross-fade waits for it to end, so no more
 * than two filters ever run. */
#include "eq.h"

#include <string.h>

/* A run of samples of one pair of channels. */
typedef struct Block {
    size_t pair, length;
    const float *in[2];
    float *out[2];
} Block;

static size_t smaller(size_t a, size_t b)
{
    return a < b ? a : b;
}

static size_t larger(size_t a, size_t b)
{
    return a > b ? a : b;
}

/* An odd channel's partner reads the same input, and writes to `spare`. */
static Block block_at(const DSPFrame *frame, size_t pair, size_t start, size_t length, float *spare)
{
    Block block = {.pair = pair, .length = length};
    for (size_t lane = 0; lane < 2; lane++) {
        size_t channel = smaller(2 * pair + lane, GetSectionChannels(frame, EQ_OUT) - 1);
        block.in[lane] = (const float *)GetChannelAddress(frame, EQ_IN, channel) + start;
        block.out[lane] = (float *)GetChannelAddress(frame, EQ_OUT, channel) + start;
    }
    if (block.out[1] == block.out[0])
        block.out[1] = spare;
    return block;
}

static void block_copy(const Block *block)
{
    for (size_t lane = 0; lane < 2; lane++) {
        if (block->out[lane] != block->in[lane])
            memcpy(block->out[lane], block->in[lane], block->length * sizeof(float));
    }
}

static void apply(const Equaliser *eq, Filter *filter, const Block *block, Pair *samples)
{
    eq->kernels->cascade(filter_sections(filter, block->pair), filter->count, samples,
                         block->length);
}

/* From 0 to 1, with neither slope nor curvature at either end. */
static double fade_curve(double x)
{
    return x * x * x * (10 + x * (6 * x - 15));
}

static void apply_fading(const Equaliser *eq, const Block *block, Pair *samples, double rate)
{
    if (eq->faded == 0)
        eq_hand_over(eq->playing, eq->leaving, block->pair, samples[0], rate);

    _Alignas(64) Pair old[EQ_BLOCK];
    memcpy(old, samples, block->length * sizeof *old);
    apply(eq, eq->leaving, block, old);
    apply(eq, eq->playing, block, samples);

    double step = 1 / (double)eq->fade_length;
    for (size_t i = 0; i < block->length; i++) {
        double weight = fade_curve((int32_t)(eq->faded + i) * step);
        for (size_t c = 0; c < 2; c++)
            samples[i].lane[c] = old[i].lane[c] + weight * (samples[i].lane[c] - old[i].lane[c]);
    }
}

static void block_process(const Equaliser *eq, const Block *block, double rate)
{
    if (!eq->leaving && eq->playing->count == 0) {
        block_copy(block);
        return;
    }
    _Alignas(64) Pair samples[EQ_BLOCK];
    eq->kernels->join(samples, block->in[0], block->in[1], block->length);
    if (eq->leaving)
        apply_fading(eq, block, samples, rate);
    else
        apply(eq, eq->playing, block, samples);
    eq->kernels->split(block->out[0], block->out[1], samples, block->length);
}

/* Returns the samples done: it stops where the block, the fade or the frame ends. */
static size_t advance(const DSPFrame *frame, Equaliser *eq, size_t start)
{
    if (!eq->leaving && eq->playing != frame->design) {
        eq->leaving = eq->playing;
        eq->playing = frame->design;
        eq->faded = 0;
    }

    size_t length = smaller(GetSectionSize(frame, EQ_OUT) - start, EQ_BLOCK);
    if (eq->leaving)
        length = smaller(length, eq->fade_length - eq->faded);

    for (size_t pair = 0; pair < eq->playing->pairs; pair++) {
        float spare[EQ_BLOCK];
        Block block = block_at(frame, pair, start, length, spare);
        block_process(eq, &block, frame->rate);
    }

    if (eq->leaving) {
        eq->faded += length;
        if (eq->faded == eq->fade_length)
            eq->leaving = NULL;
    }
    return length;
}

static void restart(Equaliser *eq, Filter *filter)
{
    for (size_t i = 0; i < filter->pairs * filter->count; i++)
        filter->sections[i].s1 = filter->sections[i].s2 = (Pair){{0, 0}};
    eq->playing = filter;
    eq->leaving = NULL;
}

static void keep_designs(DSPFrame *frame, Equaliser *eq)
{
    const Filter *newest = frame->design;
    size_t heaviest = larger(newest->count, eq->playing->count);
    KeepDesign(frame, eq->playing);
    if (eq->leaving) {
        heaviest = larger(heaviest, eq->leaving->count);
        KeepDesign(frame, eq->leaving);
    }
    atomic_store_explicit(&eq->heaviest, heaviest, memory_order_relaxed);
}

void eq_run(DSPFrame *frame)
{
    Equaliser *eq = frame->instance;
    if (frame->restart || !eq->playing)
        restart(eq, frame->design);
    for (size_t done = 0; done < GetSectionSize(frame, EQ_OUT);)
        done += advance(frame, eq, done);
    keep_designs(frame, eq);
}
