#include "filter.h"

#include "common/channels.h"

#include <math.h>

#define FADE_SECONDS 0.020
#define MAX_TAIL_SECONDS 60

bool filter_set_up(DSPSetup *setup, size_t out_channels)
{
    Equaliser *eq = DSPAllocate(setup, sizeof *eq);
    if (!eq)
        return false;
    eq->kernels = kernels_choose(setup);
    eq->channels = out_channels;
    eq->fade_length = (size_t)ceil(FADE_SECONDS * setup->rate);
    setup->instance = eq;
    return eq->kernels != NULL;
}

/* One channel costs as much as a pair, so splitting stereo would only double the work. */
bool filter_set_up_separable(DSPSetup *setup)
{
    setup->separable = channels_in_all(setup) != 2;
    return filter_set_up(setup, setup->channels);
}

static bool stage_serves(const Stage *stage, size_t channel)
{
    return stage->channels >> channel & 1;
}

/* The most sections and the longest tail of any channel. */
typedef struct Extent {
    size_t sections;
    double tail;
} Extent;

/* Sections in series draw each other's ringing out, so the sum of their tails is the safe figure.
 */
static Extent extent_of(const Stage *stages, size_t count, size_t channels)
{
    Extent most = {0};
    for (size_t channel = 0; channel < channels; channel++) {
        Extent own = {0};
        for (size_t i = 0; i < count; i++) {
            if (stage_serves(&stages[i], channel)) {
                own.sections++;
                own.tail += band_tail(&stages[i].section);
            }
        }
        most.sections = own.sections > most.sections ? own.sections : most.sections;
        most.tail = fmax(most.tail, own.tail);
    }
    return most;
}

static void set_section(Filter *filter, size_t channel, size_t index, const Coefficients *from)
{
    Biquad *section = &filter_sections(filter, channel / 2)[index];
    size_t lane = channel % 2;
    section->b0.lane[lane] = from->b0;
    section->b1.lane[lane] = from->b1;
    section->b2.lane[lane] = from->b2;
    section->a1.lane[lane] = from->a1;
    section->a2.lane[lane] = from->a2;
}

/* Each channel's sections close ranks, so ten on the left and ten on the right cost ten. */
static void set_channel(Filter *filter, size_t channel, size_t users_channel, const Stage *stages,
                        size_t count)
{
    size_t index = 0;
    for (size_t i = 0; i < count; i++) {
        if (stage_serves(&stages[i], users_channel))
            set_section(filter, channel, index++, &stages[i].section);
    }
    while (index < filter->count)
        set_section(filter, channel, index++, &(Coefficients){.b0 = 1});
}

/* The costliest frame starts a fade, and runs two filters. It is reserved from the first design
 * on, so that a change which adds no section is never refused. */
double filter_gpb(const DSPSetup *setup, size_t count)
{
    const double hand_over_ns = 50; /* for each section of a pair */
    const double mix_ns = 5;        /* for each sample of a pair, with joining and splitting */

    Equaliser *eq = setup->instance;
    size_t pairs = (eq->channels + 1) / 2;
    size_t held = atomic_load_explicit(&eq->heaviest, memory_order_relaxed);
    size_t most = count > held ? count : held;
    double blocks = ceil((double)setup->scale / FILTER_BLOCK);
    double cascade_ns = blocks * eq->kernels->cascade_ns(most, (size_t)(setup->scale / blocks));
    double pair_ns = 2 * cascade_ns + mix_ns * setup->scale + hand_over_ns * (double)most;
    return FILTER_FRAME_NS + (double)pairs * pair_ns;
}

/* The sections that pad a channel out take part in a hand-over, so their number must be the same
 * however the channels are shared out. */
bool filter_design(DSPSetup *setup, const Stage *stages, size_t count)
{
    const Equaliser *eq = setup->instance;
    size_t elsewhere = channels_in_all(setup) - setup->channels;
    Extent extent = extent_of(stages, count, eq->channels + elsewhere);
    size_t pairs = (eq->channels + 1) / 2;
    Filter *filter = DSPAllocate(setup, sizeof *filter + pairs * extent.sections * sizeof(Biquad));
    if (!filter)
        return false;
    filter->pairs = pairs;
    filter->count = extent.sections;
    for (size_t channel = 0; channel < eq->channels; channel++)
        set_channel(filter, channel, setup->first_channel + channel, stages, count);

    setup->design = filter;
    setup->tail = (uint32_t)ceil(fmin(extent.tail, MAX_TAIL_SECONDS * setup->rate));
    setup->gpb_ns = filter_gpb(setup, filter->count);
    return true;
}
