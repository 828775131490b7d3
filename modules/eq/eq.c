#include "common/channels.h"
#include "common/sections.h"
#include "entry.h"

#include <math.h>
#include <stdio.h>

#define MIN_Q_OF_WIDTH 1e-6
#define MAX_RAW_GAIN 1e6

enum {
    MAX_BANDS = 128
};

typedef struct Settings {
    DSPList bands;
} Settings;

typedef struct Path {
    char text[48];
} Path;

static Path path_of(size_t index, const char *field)
{
    Path path;
    snprintf(path.text, sizeof path.text, "bands.%zu.%s", index, field);
    return path;
}

static bool has_slope(const Entry *entry)
{
    return entry->type == BAND_LOWSHELF || entry->type == BAND_HIGHSHELF;
}

static bool has_width(const Entry *entry)
{
    return entry->type < BAND_LOWPASS1;
}

/* These are no errors, so that a band's type can be changed by itself. */
static void warn_of_unused(DSPSetup *setup, const Entry *entry, size_t index)
{
    const struct {
        const char *field;
        bool unused;
    } checks[] = {
        {"octaves", entry->octaves > 0 && !has_width(entry)},
        {"slope", entry->slope > 0 && !has_slope(entry)},
        {"b", entry->b.count > 0 && entry->type != BAND_RAW},
        {"a", entry->a.count > 0 && entry->type != BAND_RAW},
    };
    for (size_t i = 0; i < sizeof checks / sizeof *checks; i++) {
        if (checks[i].unused)
            DSPWarn(setup, "bands.%zu.%s has no effect on a band of type %s", index,
                    checks[i].field, band_type_names[entry->type]);
    }
}

static bool choose_channels(DSPSetup *setup, const Entry *entry, size_t index, Stage *stage)
{
    const double *numbers = entry->channels.items;
    stage->channels = entry->channels.count == 0 ? EVERY_CHANNEL : 0;
    for (size_t i = 0; i < entry->channels.count; i++) {
        if (numbers[i] != floor(numbers[i]))
            return DSPRefuse(setup, path_of(index, "channels").text,
                             "a channel is a whole number, not %g", numbers[i]);
        if (numbers[i] < channels_in_all(setup))
            stage->channels |= UINT64_C(1) << (unsigned)numbers[i];
        else
            DSPWarn(setup, "bands.%zu.channels: channel %g is left out, because the last is %u",
                    index, numbers[i], channels_in_all(setup) - 1);
    }
    return true;
}

static double term(DSPList list, size_t i)
{
    return i < list.count ? ((const double *)list.items)[i] : 0;
}

static bool design_raw(DSPSetup *setup, const Entry *entry, size_t index, Coefficients *section)
{
    double a0 = entry->a.count > 0 ? term(entry->a, 0) : 1;
    if (entry->b.count == 0)
        return DSPRefuse(setup, path_of(index, "b").text, "a raw band needs 1 to 3 numbers in b");
    if (a0 == 0)
        return DSPRefuse(setup, path_of(index, "a").text, "the first number in a must not be 0");

    *section =
        (Coefficients){term(entry->b, 0) / a0, term(entry->b, 1) / a0, term(entry->b, 2) / a0,
                       term(entry->a, 1) / a0, term(entry->a, 2) / a0};
    if (!band_is_stable(section))
        return DSPRefuse(setup, path_of(index, "a").text,
                         "the filter is unstable: a pole lies on or outside the unit circle; a is "
                         "the denominator, a0 + a1/z + a2/z^2, so check its signs");
    if (fabs(section->b0) + fabs(section->b1) + fabs(section->b2) > MAX_RAW_GAIN)
        return DSPRefuse(setup, path_of(index, "b").text,
                         "b is more than a million times the first number in a");
    return true;
}

static bool take_slope(DSPSetup *setup, const Entry *entry, size_t index, Band *band)
{
    double steepest = band_steepest_slope(entry->db);
    if (entry->octaves > 0)
        return DSPRefuse(setup, path_of(index, "slope").text,
                         "a shelf takes slope or octaves, not both; set one of them to 0");
    if (entry->slope >= steepest)
        return DSPRefuse(setup, path_of(index, "slope").text,
                         "%g is too steep for a shelf of %g dB; it must be below %g", entry->slope,
                         entry->db, steepest);
    band->q = band_q_of_slope(entry->slope, entry->db);
    return true;
}

/* A band that this rate cannot carry is no error, because one preset gets used at many rates. */
static bool leave_out(DSPSetup *setup, const Entry *entry, size_t index, const char *relation,
                      Stage *stage)
{
    DSPWarn(setup, "bands.%zu is left out: %g Hz is %s half the rate, %g Hz", index, entry->freq,
            relation, setup->rate / 2);
    stage->channels = 0;
    return true;
}

static bool design_shape(DSPSetup *setup, const Entry *entry, size_t index, Stage *stage)
{
    Band band = {entry->type, entry->freq, entry->q, entry->db};
    if (entry->type != BAND_GAIN && entry->freq >= setup->rate / 2)
        return leave_out(setup, entry, index, "not below", stage);
    if (entry->slope > 0 && has_slope(entry) && !take_slope(setup, entry, index, &band))
        return false;
    if (entry->octaves > 0 && has_width(entry)) {
        band.q = band_q_of_width(entry->octaves, entry->freq, setup->rate);
        if (band.q < MIN_Q_OF_WIDTH)
            return leave_out(setup, entry, index, "for its width too near", stage);
    }
    stage->section = band_design(&band, setup->rate);
    return true;
}

/* Makes the stage of `bands.INDEX`, or refuses. One that is left out has no channels. */
static bool entry_design(DSPSetup *setup, const Entry *entry, size_t index, Stage *stage)
{
    warn_of_unused(setup, entry, index);
    if (!choose_channels(setup, entry, index, stage))
        return false;
    return entry->type == BAND_RAW ? design_raw(setup, entry, index, &stage->section)
                                   : design_shape(setup, entry, index, stage);
}

static bool design(DSPSetup *setup)
{
    const Settings *settings = setup->settings;
    const Entry *entries = settings->bands.items;
    Stage stages[MAX_BANDS];
    for (size_t i = 0; i < settings->bands.count; i++) {
        if (!entry_design(setup, &entries[i], i, &stages[i]))
            return false;
    }
    return filter_design(setup, stages, settings->bands.count);
}

static const DSPParameterDescriptor band_fields[] = {
    DSP_CHOICE(Entry, type, band_type_names, BAND_PEAK, "Shape; those ending in 1 are first order"),
    DSP_NUMBER(Entry, freq, "Hz", 1, kdspMaxRate / 2.0, 1000,
               "Centre or corner frequency; a shelf's midpoint", .flags = kdspLogarithmicParameter),
    DSP_NUMBER(Entry, q, NULL, 0.01, BAND_MAX_Q, M_SQRT1_2, "Quality factor: higher is narrower",
               .flags = kdspLogarithmicParameter),
    DSP_NUMBER(Entry, db, "dB", -60, 60, 0, "Gain of a peak, a shelf or a gain band"),
    DSP_NUMBER(Entry, octaves, "octaves", 0, 12, 0, "Bandwidth, in place of q; 0 uses q"),
    DSP_NUMBER(Entry, slope, NULL, 0, 100, 0,
               "A shelf's slope S, in place of q: above 1 it overshoots; 0 uses q"),
    DSP_NUMBERS(Entry, b, NULL, -1e12, 1e12, 3, "A raw band's numerator: b0, b1, b2"),
    DSP_NUMBERS(Entry, a, NULL, -1e12, 1e12, 3, "A raw band's denominator: a0, a1, a2; empty is 1"),
    DSP_NUMBERS(Entry, channels, NULL, 0, kdspMaxChannels - 1, kdspMaxChannels,
                "The channels to filter, numbered from 0; empty is all"),
    DSP_END,
};

static const DSPParameterDescriptor parameters[] = {
    DSP_LIST(Settings, bands, Entry, band_fields, MAX_BANDS, "Filters, applied one after another"),
    DSP_END,
};

DSP_MODULE(.name = "eq", .summary = "Parametric equaliser; new values cross-fade in over 20 ms",
           .details = "Second-order bands follow the Audio EQ Cookbook. First-order bands have no "
                      "q, and a gain band is flat. A raw band is (b0 + b1/z + b2/z^2) / (a0 + a1/z "
                      "+ a2/z^2) at whatever rate the module runs, and is refused unless it is "
                      "stable. A band at or above half the rate, or a channel that the module does "
                      "not have, is left out with a warning. Values set during a cross-fade follow "
                      "as soon as it ends.",
           .sections = effect_sections, .parameters = parameters, .settings_size = sizeof(Settings),
           .frame_ns = FILTER_FRAME_NS, .sample_ns = 12, .setup = filter_set_up_separable,
           .design = design, .run = filter_run);
