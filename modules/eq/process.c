/* The filter's frame. A design that arrives during a cross-fade waits for it to end, so no more
 * than two filters ever run. */
#include "common/sections.h"
#include "filter.h"

#include <sys/param.h>

enum {
    BLOCK_PAIRS = 2
};

/* The part of a frame that is filtered in one go. */
typedef struct Block {
    size_t start, length;
    size_t first_pair, pairs;
} Block;

static void block_read(const DSPFrame *frame, const Equaliser *eq, Block block, Pair *samples)
{
    size_t inputs = GetSectionChannels(frame, IN);
    for (size_t p = 0; p < block.pairs; p++) {
        size_t left = 2 * (block.first_pair + p);
        eq->kernels->join(samples + p * block.length,
                          channel_from(frame, IN, left % inputs, block.start),
                          channel_from(frame, IN, (left + 1) % inputs, block.start), block.length);
    }
}

static void block_write(const DSPFrame *frame, const Equaliser *eq, Block block,
                        const Pair *samples)
{
    float unused[FILTER_BLOCK];
    for (size_t p = 0; p < block.pairs; p++) {
        size_t left = 2 * (block.first_pair + p);
        bool alone = left + 1 == GetSectionChannels(frame, OUT);
        eq->kernels->split(channel_from(frame, OUT, left, block.start),
                           alone ? unused : channel_from(frame, OUT, left + 1, block.start),
                           samples + p * block.length, block.length);
    }
}

static void apply(const Equaliser *eq, Filter *filter, Block block, Pair *samples)
{
    eq->kernels->cascade(filter_sections(filter, block.first_pair), filter->count, samples,
                         block.length, block.pairs);
}

/* From 0 to 1, with neither slope nor curvature at either end. */
static double fade_curve(double x)
{
    return x * x * x * (10 + x * (6 * x - 15));
}

static void mix(const Equaliser *eq, Pair *samples, const Pair *old, size_t length)
{
    double step = 1 / (double)eq->fade_length;
    for (size_t i = 0; i < length; i++) {
        double weight = fade_curve((int32_t)(eq->faded + i) * step);
        for (size_t c = 0; c < 2; c++)
            samples[i].lane[c] = old[i].lane[c] + weight * (samples[i].lane[c] - old[i].lane[c]);
    }
}

static void apply_fading(const Equaliser *eq, Block block, Pair *samples, double rate)
{
    for (size_t p = 0; eq->faded == 0 && p < block.pairs; p++)
        filter_hand_over(eq->playing, eq->leaving, block.first_pair + p, samples[p * block.length],
                         rate);

    _Alignas(64) Pair old[BLOCK_PAIRS * FILTER_BLOCK];
    memcpy(old, samples, block.pairs * block.length * sizeof *old);
    apply(eq, eq->leaving, block, old);
    apply(eq, eq->playing, block, samples);
    for (size_t p = 0; p < block.pairs; p++)
        mix(eq, samples + p * block.length, old + p * block.length, block.length);
}

static void filter_channels(const DSPFrame *frame, const Equaliser *eq, size_t start, size_t length)
{
    _Alignas(64) Pair samples[BLOCK_PAIRS * FILTER_BLOCK];
    for (size_t pair = 0; pair < eq->playing->pairs; pair += BLOCK_PAIRS) {
        Block block = {start, length, pair, MIN(eq->playing->pairs - pair, BLOCK_PAIRS)};
        block_read(frame, eq, block, samples);
        if (eq->leaving)
            apply_fading(eq, block, samples, frame->rate);
        else
            apply(eq, eq->playing, block, samples);
        block_write(frame, eq, block, samples);
    }
}

/* Returns the samples done: it stops where the block, the fade or the frame ends. */
static size_t advance(const DSPFrame *frame, Equaliser *eq, size_t start)
{
    size_t rest = GetSectionSize(frame, OUT) - start;
    size_t length = MIN(rest, FILTER_BLOCK);

    if (!eq->leaving && eq->playing != frame->design) {
        eq->leaving = eq->playing;
        eq->playing = frame->design;
        eq->faded = 0;
    }
    if (eq->leaving) {
        length = MIN(length, eq->fade_length - eq->faded);
        filter_channels(frame, eq, start, length);
        eq->faded += length;
        if (eq->faded == eq->fade_length)
            eq->leaving = NULL;
        return length;
    }
    if (eq->playing->count == 0) {
        input_pass(frame, start);
        return rest;
    }
    filter_channels(frame, eq, start, length);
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
    size_t heaviest = MAX(newest->count, eq->playing->count);
    KeepDesign(frame, eq->playing);
    if (eq->leaving) {
        heaviest = MAX(heaviest, eq->leaving->count);
        KeepDesign(frame, eq->leaving);
    }
    atomic_store_explicit(&eq->heaviest, heaviest, memory_order_relaxed);
}

void filter_run(DSPFrame *frame)
{
    Equaliser *eq = frame->instance;
    if (frame->restart || !eq->playing)
        restart(eq, frame->design);
    for (size_t done = 0; done < GetSectionSize(frame, OUT);)
        done += advance(frame, eq, done);
    keep_designs(frame, eq);
}
