#include <math.h>

#include "entry.h"

enum {
    MAX_BANDS = 128
};

typedef struct Settings {
    DSPList bands;
} Settings;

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

static const DSPSectionDescriptor audio[] = {
    [FILTER_IN] = DSP_INPUT("in"),
    [FILTER_OUT] = DSP_IN_PLACE_OUTPUT("out"),
    DSP_END,
};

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
           .sections = audio, .parameters = parameters, .settings_size = sizeof(Settings),
           .frame_ns = FILTER_FRAME_NS, .sample_ns = 12, .setup = filter_set_up_separable,
           .design = design, .run = filter_run);
