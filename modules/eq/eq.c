#include "eq.h"

#include <math.h>

#include "band.h"

#define FADE_SECONDS 0.020
#define MAX_TAIL_SECONDS 60
#define FRAME_NS 3000 /* mostly cache misses after the wait between frames */

enum {
    MAX_BANDS = 128
};

typedef struct Settings {
    DSPList bands;
} Settings;

static bool set_up(DSPSetup *setup)
{
    Equaliser *eq = DSPAllocate(setup, sizeof *eq);
    if (!eq)
        return false;
    eq->kernels = kernels_choose(setup);
    eq->fade_length = (size_t)ceil(FADE_SECONDS * setup->rate);
    setup->instance = eq;
    return eq->kernels != NULL;
}

/* Returns how many sections there are. A band that this rate cannot carry is no error, because
 * one preset gets used at many rates. */
static size_t design_bands(DSPSetup *setup, Coefficients sections[MAX_BANDS])
{
    const Settings *settings = setup->settings;
    const Band *bands = settings->bands.items;
    size_t count = 0;

    for (size_t i = 0; i < settings->bands.count; i++) {
        if (bands[i].freq < setup->rate / 2)
            sections[count++] = band_design(&bands[i], setup->rate);
        else
            DSPWarn(setup, "bands.%zu is left out: %g Hz is not below half the rate, %g Hz", i,
                    bands[i].freq, setup->rate / 2);
    }
    return count;
}

static void filter_set(Filter *filter, size_t channel, size_t index, const Coefficients *from)
{
    Biquad *section = &filter_sections(filter, channel / 2)[index];
    size_t lane = channel % 2;
    section->b0.lane[lane] = from->b0;
    section->b1.lane[lane] = from->b1;
    section->b2.lane[lane] = from->b2;
    section->a1.lane[lane] = from->a1;
    section->a2.lane[lane] = from->a2;
}

static Filter *filter_new(DSPSetup *setup, const Coefficients *sections, size_t count)
{
    size_t pairs = (setup->channels + 1) / 2;
    Filter *filter = DSPAllocate(setup, sizeof *filter + pairs * count * sizeof(Biquad));
    if (!filter)
        return NULL;
    filter->pairs = pairs;
    filter->count = count;
    for (size_t channel = 0; channel < setup->channels; channel++) {
        for (size_t i = 0; i < count; i++)
            filter_set(filter, channel, i, &sections[i]);
    }
    return filter;
}

/* Sections in series draw each other's ringing out, so their sum is the safe figure. */
static uint32_t tail_of(const Coefficients *sections, size_t count, double rate)
{
    double tail = 0;
    for (size_t i = 0; i < count; i++)
        tail += band_tail(&sections[i]);
    return (uint32_t)ceil(fmin(tail, MAX_TAIL_SECONDS * rate));
}

/* The costliest frame starts a fade, and runs two filters. It is reserved from the first design
 * on, so that a change which adds no band is never refused. */
static double estimate_gpb(const DSPSetup *setup, const Filter *filter)
{
    const double hand_over_ns = 50; /* for each section of a pair */
    const double mix_ns = 5;        /* for each sample of a pair, with joining and splitting */

    Equaliser *eq = setup->instance;
    size_t held = atomic_load_explicit(&eq->heaviest, memory_order_relaxed);
    size_t count = filter->count > held ? filter->count : held;
    double blocks = ceil((double)setup->scale / EQ_BLOCK);
    double cascade_ns = blocks * eq->kernels->cascade_ns(count, (size_t)(setup->scale / blocks));
    double pair_ns = 2 * cascade_ns + mix_ns * setup->scale + hand_over_ns * (double)count;
    return FRAME_NS + (double)filter->pairs * pair_ns;
}

static bool design(DSPSetup *setup)
{
    Coefficients sections[MAX_BANDS];
    size_t count = design_bands(setup, sections);
    Filter *filter = filter_new(setup, sections, count);
    if (!filter)
        return false;
    setup->design = filter;
    setup->tail = tail_of(sections, count, setup->rate);
    setup->gpb_ns = estimate_gpb(setup, filter);
    return true;
}

static const DSPSectionDescriptor audio[] = {
    [EQ_IN] = DSP_INPUT("in"),
    [EQ_OUT] = DSP_IN_PLACE_OUTPUT("out"),
    DSP_END,
};

static const DSPParameterDescriptor band_fields[] = {
    DSP_CHOICE(Band, type, band_type_names, BAND_PEAK, "Shape, as in the Audio EQ Cookbook"),
    DSP_NUMBER(Band, freq, "Hz", 1, kdspMaxRate / 2.0, 1000,
               "Centre or corner frequency; a shelf's midpoint", .flags = kdspLogarithmicParameter),
    DSP_NUMBER(Band, q, NULL, 0.01, 1000, M_SQRT1_2, "Quality factor: higher is narrower",
               .flags = kdspLogarithmicParameter),
    DSP_NUMBER(Band, db, "dB", -60, 60, 0, "Gain of a peak or a shelf"),
    DSP_END,
};

static const DSPParameterDescriptor parameters[] = {
    DSP_LIST(Settings, bands, Band, band_fields, MAX_BANDS, "Filters, applied one after another"),
    DSP_END,
};

DSP_MODULE(.name = "eq", .summary = "Parametric equaliser; new values cross-fade in over 20 ms",
           .sections = audio, .parameters = parameters, .settings_size = sizeof(Settings),
           .frame_ns = FRAME_NS, .sample_ns = 12, .setup = set_up, .design = design, .run = eq_run);
