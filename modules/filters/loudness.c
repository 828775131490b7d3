#include "common/sections.h"
#include "eq/filter.h"

#include <math.h>

#define MAX_DROP_DB 60 /* from 80 phon to 20, where the contours end */
#define MIDRANGE_DB (-0.03)

typedef struct Settings {
    double volume_db, reference, strength;
    bool apply_volume;
} Settings;

/* The contours of ISO 226:2003 draw apart almost in proportion to the drop in level, so one curve
 * serves: MIDRANGE_DB and these shelves, in dB for each dB below 80 phon. */
static const Band shelves[] = {
    {BAND_LOWSHELF, 45, 0.5, 0.27},
    {BAND_LOWSHELF, 280, 0.5, 0.32},
    {BAND_HIGHSHELF, 11000, M_SQRT1_2, 0.24},
};

enum {
    SHELVES = sizeof shelves / sizeof *shelves,
    MAX_STAGES = SHELVES + 1,
};

/* The gain comes last, so that the state which the shelves hand over does not depend on it. */
static bool design(DSPSetup *setup)
{
    const Settings *settings = setup->settings;
    double drop = fmin(fmax(settings->reference - settings->volume_db, 0), MAX_DROP_DB);
    double depth = drop * settings->strength;
    Stage stages[MAX_STAGES];
    size_t count = 0;

    for (size_t i = 0; i < SHELVES; i++) {
        Band shelf = shelves[i];
        shelf.db *= depth;
        if (depth > 0 && shelf.freq < setup->rate / 2)
            stages[count++] = (Stage){band_design(&shelf, setup->rate), EVERY_CHANNEL};
    }
    double volume_db = settings->apply_volume ? settings->volume_db : 0;
    Band gain = {.type = BAND_GAIN, .q = 1, .db = volume_db + MIDRANGE_DB * depth};
    if (gain.db != 0)
        stages[count++] = (Stage){band_design(&gain, setup->rate), EVERY_CHANNEL};
    if (!filter_design(setup, stages, count))
        return false;

    /* Turning the volume down must never be refused admission. */
    setup->gpb_ns = filter_gpb(setup, MAX_STAGES);
    return true;
}

static const DSPParameterDescriptor parameters[] = {
    DSP_NUMBER(Settings, volume_db, "dB", -100, 0, 0, "The listening volume"),
    DSP_NUMBER(Settings, reference, "dB", -60, 0, 0,
               "The volume that plays at about 80 phon, and needs no compensation"),
    DSP_NUMBER(Settings, strength, NULL, 0, 1, 1, "How much of the compensation to apply"),
    DSP_BOOLEAN(Settings, apply_volume, true, "Turn this off if the volume is applied elsewhere"),
    DSP_END,
};

DSP_MODULE(.name = "loudness",
           .summary = "A volume control that keeps bass and treble audible at low levels",
           .details =
               "Shelves follow the equal-loudness contours of ISO 226:2003. For each dB that "
               "volume_db is below reference, up to 60, the deepest bass rises by 0.56 dB and the "
               "highest treble by 0.21 dB, times strength. With apply_volume, no frequency comes "
               "out louder than it went in, and at a steady setting no waveform's peak grows, so "
               "nothing clips. Without it the bass can rise by 34 dB, and the volume must be "
               "applied before anything clips. New values cross-fade in over 20 ms.",
           .sections = effect_sections, .parameters = parameters, .settings_size = sizeof(Settings),
           .frame_ns = FILTER_FRAME_NS, .sample_ns = 12, .setup = filter_set_up_separable,
           .design = design, .run = filter_run);
