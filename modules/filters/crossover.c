/* Each split puts a low-pass on the way below it and a high-pass on all the ways above. The ways
 * further down get the all-pass that those two add up to, which keeps every way in phase:
 *
 *     way 0:  low 0    all 1    all 2
 *     way 1:  high 0   low 1    all 2
 *     way 2:  high 0   high 1   low 2
 *     way 3:  high 0   high 1   high 2 */
#include "common/sections.h"
#include "eq/filter.h"

#include <math.h>
#include <stdio.h>

enum {
    LINKWITZ_RILEY,
    BUTTERWORTH
};

enum {
    MAX_SPLITS = 3,
    MAX_ORDER = 8,
    MAX_STAGES = MAX_SPLITS * 3 * MAX_ORDER / 2,
};

typedef struct Settings {
    DSPList freqs;
    int32_t type, order;
} Settings;

typedef struct Network {
    double rate;
    size_t channels; /* in one way */
    size_t count;
    Stage stages[MAX_STAGES];
} Network;

/* One kind of filter, as a first-order and as a second-order band. */
typedef struct Shape {
    BandType first, second;
} Shape;

static const Shape low_pass = {BAND_LOWPASS1, BAND_LOWPASS};
static const Shape high_pass = {BAND_HIGHPASS1, BAND_HIGHPASS};
static const Shape all_pass = {BAND_ALLPASS1, BAND_ALLPASS};

/* The output channels of the ways from `first` up to, but not including, `end`. */
static uint64_t channels_of(const Network *network, size_t first, size_t end)
{
    uint64_t channels = 0;
    for (size_t c = first * network->channels; c < end * network->channels; c++)
        channels |= UINT64_C(1) << c;
    return channels;
}

static void add_band(Network *network, BandType type, double freq, double q, uint64_t channels)
{
    Band band = {(int32_t)type, freq, q, 0};
    network->stages[network->count++] = (Stage){band_design(&band, network->rate), channels};
}

/* Pair 0 rings the most. */
static double butterworth_q(int order, int pair)
{
    return 1 / (2 * sin(M_PI * (2 * pair + 1) / (2 * order)));
}

static void add_butterworth(Network *network, Shape shape, int order, double freq,
                            uint64_t channels)
{
    if (order % 2 == 1)
        add_band(network, shape.first, freq, 1, channels);
    for (int pair = order / 2 - 1; pair >= 0; pair--)
        add_band(network, shape.second, freq, butterworth_q(order, pair), channels);
}

/* A Linkwitz-Riley filter is a Butterworth filter of half the order, twice. */
static void add_slope(Network *network, const Settings *settings, Shape shape, double freq,
                      uint64_t channels)
{
    int passes = settings->type == LINKWITZ_RILEY ? 2 : 1;
    for (int i = 0; i < passes; i++)
        add_butterworth(network, shape, settings->order / passes, freq, channels);
}

/* In the sum of an odd Butterworth split, zeros cancel the real pole and every second pair. The sum
 * of an even one is no all-pass, so nothing can match it. */
static void add_compensation(Network *network, const Settings *settings, double freq,
                             uint64_t channels)
{
    int order = settings->order;
    if (settings->type == LINKWITZ_RILEY) {
        add_butterworth(network, all_pass, order / 2, freq, channels);
    } else if (order % 2 == 1) {
        for (int pair = order / 2 - 1; pair >= 0; pair -= 2)
            add_band(network, all_pass.second, freq, butterworth_q(order, pair), channels);
    }
}

static void invert(Coefficients *section)
{
    section->b0 = -section->b0;
    section->b1 = -section->b1;
    section->b2 = -section->b2;
}

static void add_split(Network *network, const Settings *settings, size_t split)
{
    double freq = ((const double *)settings->freqs.items)[split];
    size_t ways = settings->freqs.count + 1;
    add_compensation(network, settings, freq, channels_of(network, 0, split));
    add_slope(network, settings, low_pass, freq, channels_of(network, split, split + 1));
    add_slope(network, settings, high_pass, freq, channels_of(network, split + 1, ways));
    if (settings->order % 4 == 2) /* the two sides would cancel */
        invert(&network->stages[network->count - 1].section);
}

static bool check_freqs(DSPSetup *setup, const Settings *settings)
{
    const double *freqs = settings->freqs.items;
    for (size_t i = 0; i < settings->freqs.count; i++) {
        char path[32];
        snprintf(path, sizeof path, "freqs.%zu", i);
        if (freqs[i] >= setup->rate / 2)
            return DSPRefuse(setup, path, "%g Hz is not below half the rate, %g Hz", freqs[i],
                             setup->rate / 2);
        if (i > 0 && freqs[i] <= freqs[i - 1])
            return DSPRefuse(setup, path, "the frequencies must rise, but %g Hz follows %g Hz",
                             freqs[i], freqs[i - 1]);
    }
    return true;
}

static bool check_settings(DSPSetup *setup, const Settings *settings)
{
    const Equaliser *eq = setup->instance;
    size_t ways = eq->channels / setup->channels;
    if (settings->freqs.count + 1 != ways)
        return DSPRefuse(setup, "freqs",
                         "the crossover was loaded with %zu ways; load it again to have %zu", ways,
                         settings->freqs.count + 1);
    if (settings->type == LINKWITZ_RILEY && settings->order % 2 == 1)
        return DSPRefuse(setup, "order", "a Linkwitz-Riley crossover has an even order, not %d",
                         settings->order);
    return check_freqs(setup, settings);
}

static bool set_up(DSPSetup *setup)
{
    const Settings *settings = setup->settings;
    size_t ways = settings->freqs.count + 1;
    size_t channels = ways * setup->channels;
    if (ways == 1)
        return DSPRefuse(setup, "freqs", "a crossover needs 1 to %d frequencies, such as [2000]",
                         MAX_SPLITS);
    if (channels > kdspMaxChannels)
        return DSPRefuse(setup, "freqs", "%zu ways of %u channels are more than %d channels", ways,
                         setup->channels, kdspMaxChannels);
    setup->sections[OUT].channels = (uint32_t)channels;
    return filter_set_up(setup, channels);
}

static bool design(DSPSetup *setup)
{
    const Settings *settings = setup->settings;
    if (!check_settings(setup, settings))
        return false;
    Network network = {.rate = setup->rate, .channels = setup->channels};
    for (size_t split = 0; split < settings->freqs.count; split++)
        add_split(&network, settings, split);
    return filter_design(setup, network.stages, network.count);
}

static const DSPSectionDescriptor sections[] = {
    [IN] = DSP_INPUT("in"),
    [OUT] = DSP_OUTPUT("out"),
    DSP_END,
};

static const char *const types[] = {
    [LINKWITZ_RILEY] = "linkwitz-riley",
    [BUTTERWORTH] = "butterworth",
    NULL,
};

static const DSPParameterDescriptor parameters[] = {
    DSP_NUMBERS(Settings, freqs, "Hz", 1, kdspMaxRate / 2.0, MAX_SPLITS,
                "Where the ways meet, rising; their count is fixed at load",
                .flags = kdspLogarithmicParameter),
    DSP_CHOICE(Settings, type, types, LINKWITZ_RILEY, "Family of filters"),
    DSP_INTEGER(Settings, order, NULL, 1, MAX_ORDER, 4,
                "Steepness, in steps of 6 dB an octave; even for linkwitz-riley"),
    DSP_END,
};

DSP_MODULE(.name = "crossover", .summary = "Splits the sound into two to four ways by frequency",
           .details = "The output has every channel of the lowest way, then every channel of the "
                      "next: a stereo two-way gives low left, low right, high left, high right. "
                      "Linkwitz-Riley ways meet at -6 dB and Butterworth ways at -3 dB. "
                      "Linkwitz-Riley and odd Butterworth ways sum to a flat response; even "
                      "Butterworth ways are flat in power only. At orders 2 and 6 every second way "
                      "is inverted, so that neighbours do not cancel. New values cross-fade in "
                      "over 20 ms.",
           .max_channels = kdspMaxChannels / 2, .sections = sections, .parameters = parameters,
           .settings_size = sizeof(Settings), .frame_ns = FILTER_FRAME_NS, .sample_ns = 24,
           .setup = set_up, .design = design, .run = filter_run);
